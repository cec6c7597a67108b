// What every runtime has to do. It is type-checked against the packed declarations, and then run.
import { AgentClient, AgentServer, MemoryAgent, requestCodec } from '@sshwire/agent';
import { formatCertificate, issueCertificate, parseCertificate, verifyCertificate } from '@sshwire/certs';
import { inspect } from '@sshwire/inspect';
import {
  fingerprint,
  formatPublicKey,
  isValidSignature,
  type PublicKey,
  parsePublicKey,
  signatureCodec,
} from '@sshwire/keys';
import { formatPrivateKey, generatePrivateKey, parsePrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { signMessage, verifyMessage } from '@sshwire/sshsig';
import { mqttString } from '@sshwire/strings';
import { parseAuthorizedKeys, verifyAuthorizedKey } from '@sshwire/trust';
import { decode, encode, explain, SshwireError, struct, uint64 } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { FIXTURES } from './fixtures.js';

type Check = (name: string, holds: boolean) => void;

// Node's Buffer is what people pass where there is one. In jsdom it is of another realm.
const bytesOf = (bytes: Uint8Array): Uint8Array => globalThis.Buffer?.from(bytes) ?? bytes;
const derOf = (pem: string): Uint8Array =>
  bytesOf(Uint8Array.from(atob(pem.replace(/-----.*|\n/g, '')), (character) => character.charCodeAt(0)));
const codeOf = (action: () => unknown): string => {
  const result = attempt(action);
  return result instanceof SshwireError ? result.code : 'accepted';
};
const modulusOf = (key: PublicKey): number => (key.type === 'ssh-rsa' ? key.modulus.length : 0);

/** It needs neither WebCrypto nor streams. */
export async function basics(check: Check): Promise<void> {
  const layout = struct({ id: uint64, topic: mqttString() });
  const id: bigint = decode(layout, encode(layout, { id: 7n, topic: 'é' })).id;
  check('codecs', id === 7n);
  check('parse', modulusOf(parsePublicKey(FIXTURES['rsa.pub'])) === 256);
  check('fingerprint', FIXTURES['p256.fingerprints'].includes(fingerprint(parsePublicKey(FIXTURES['p256.pub']))));
  for (const name of ['ed25519', 'rsa', 'p521', 'dsa'] as const) {
    const policy = { namespace: 'file', signers: [parsePrivateKey(FIXTURES[name]).publicKey] };
    check(
      `ssh-keygen's ${name} signature`,
      codeOf(() => verifyMessage(FIXTURES[`${name}.sig`], bytesOf(encodeText(FIXTURES.message)), policy)) ===
        'accepted',
    );
  }
  check('DER', modulusOf(parsePublicKey(derOf(FIXTURES['rsa.spki']))) === 256);
  check(
    'text',
    parsePublicKey(
      bytesOf(encodeText(`${formatPublicKey(parsePublicKey(FIXTURES['ca.pub'])).split(' ', 2).join(' ')} Zoë 🔑`)),
    ).comment === 'Zoë 🔑',
  );
  for (const name of ['ed25519', 'p256'] as const) {
    const key = parsePrivateKey(FIXTURES[name]);
    const data = bytesOf(Uint8Array.of(1, 2, 3));
    check(
      `sign bytes with ${name}`,
      isValidSignature(key.publicKey, data, bytesOf(encode(signatureCodec, await key.sign(data)))),
    );
  }
}

async function unlocking(check: Check): Promise<void> {
  for (const name of ['ed25519.locked', 'ed25519.ppk.locked', 'p256.pkcs8.locked'] as const) {
    const { publicKey } = await unlockPrivateKey(FIXTURES[name], 'correct horse');
    check(
      `unlock ${name}`,
      (FIXTURES['ed25519.fingerprints'] + FIXTURES['p256.fingerprints']).includes(fingerprint(publicKey)),
    );
  }

  const lockedDer = await unlockPrivateKey(derOf(FIXTURES['p256.pkcs8.locked']), bytesOf(encodeText('correct horse')));
  check('unlock DER', FIXTURES['p256.fingerprints'].includes(fingerprint(lockedDer.publicKey)));
}

async function making(check: Check): Promise<void> {
  for (const type of ['ed25519', 'ecdsa', 'rsa', 'mldsa44-ed25519'] as const) {
    const generated = await generatePrivateKey(type, type === 'rsa' ? { bits: 2048 } : {});
    const key = await unlockPrivateKey(
      await formatPrivateKey(generated, { passphrase: 'pässword', rounds: 2 }),
      'pässword',
    );
    const signature = await signMessage(key, 'hello', { namespace: 'file' });
    const verdicts = ['hello', 'other'].map((message) =>
      codeOf(() => verifyMessage(signature, message, { namespace: 'file', signers: [generated.publicKey] })),
    );
    check(`generate, lock, unlock and sign with ${type}`, verdicts.join() === 'accepted,bad-signature');

    const { publicKey } = key;
    const line = formatCertificate(
      await issueCertificate(key, {
        publicKey,
        role: 'user',
        keyId: 'id',
        principals: ['alice'],
        validBefore: 'forever',
      }),
    );
    const [certificate, keys] = [
      parseCertificate(line),
      parseAuthorizedKeys(`cert-authority ${formatPublicKey(publicKey)}`),
    ];
    const isAdmitted = verifyCertificate(certificate, { authorities: [publicKey], role: 'user', principal: 'alice' })
      .permissions.pty;
    check(
      `issue and verify with ${type}`,
      isAdmitted && codeOf(() => verifyAuthorizedKey(keys, { key: certificate, user: 'bob' })) === 'wrong-principal',
    );
    check(`inspect ${type}`, inspect(line)[0]?.kind === 'certificate');
  }
}

async function agent(check: Check): Promise<void> {
  const [requests, replies] = [
    new TransformStream<Uint8Array, Uint8Array>(),
    new TransformStream<Uint8Array, Uint8Array>(),
  ];
  const served = new AgentServer(new MemoryAgent()).serve({ readable: requests.readable, writable: replies.writable });
  const client = new AgentClient({ readable: replies.readable, writable: requests.writable });
  const agentKey = parsePrivateKey(FIXTURES.ed25519);
  await client.add(agentKey);
  check(
    'agent',
    isValidSignature(agentKey.publicKey, Uint8Array.of(1), await client.sign(agentKey.publicKey, Uint8Array.of(1))),
  );
  client.close();
  await served;
}

/** Each of these crosses from one package to another, which may have other copies of what lies below. */
async function crossing(check: Check): Promise<void> {
  const damaged = `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5\n${FIXTURES['rsa.pub']}`;
  check('a bad line is reported', parseAuthorizedKeys(damaged).problems.length === 1);
  check(
    'inspect reports it too',
    inspect(damaged)
      .map(({ kind }) => kind)
      .join() === 'error,public-key',
  );
  const key = parsePrivateKey(FIXTURES.ed25519);
  const request = encode(requestCodec, { type: 'add', key, comment: '', constraints: [] });
  check('explain withholds a secret', explain(requestCodec, request).secret);
  const read = decode(requestCodec, request);
  check(
    "the agent's key is written",
    read.type === 'add' && (await formatPrivateKey(read.key)).includes('PRIVATE KEY'),
  );
}

export async function smoke(parts = [basics, unlocking, making, agent, crossing]): Promise<string> {
  let count = 0;
  for (const part of parts) {
    await part((name, holds) => {
      if (!holds) throw new Error(`failed: ${name}`);
      count++;
    });
  }
  return `passed ${count} checks`;
}
