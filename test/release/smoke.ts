// What every runtime has to do. It is type-checked against the packed declarations, and then run.
import { AgentClient, AgentServer, MemoryAgent } from '@sshwire/agent';
import { formatCertificate, issueCertificate, parseCertificate, verifyCertificate } from '@sshwire/certs';
import { inspect } from '@sshwire/inspect';
import { fingerprint, formatPublicKey, isValidSignature, type PublicKey, parsePublicKey } from '@sshwire/keys';
import { formatPrivateKey, generatePrivateKey, parsePrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { signMessage, verifyMessage } from '@sshwire/sshsig';
import { mqttString } from '@sshwire/strings';
import { parseAuthorizedKeys, verifyAuthorizedKey } from '@sshwire/trust';
import { decode, encode, SshwireError, struct, uint64 } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { FIXTURES } from './fixtures.js';

const done: string[] = [];

function check(name: string, holds: boolean): void {
  if (!holds) throw new Error(`failed: ${name}`);
  done.push(name);
}

const codeOf = (action: () => unknown): string => {
  const result = attempt(action);
  return result instanceof SshwireError ? result.code : 'accepted';
};
const modulusOf = (key: PublicKey): number => (key.type === 'ssh-rsa' ? key.modulus.length : 0);

const layout = struct({ id: uint64, topic: mqttString() });
const id: bigint = decode(layout, encode(layout, { id: 7n, topic: 'é' })).id;
check('codecs', id === 7n);
check('parse', modulusOf(parsePublicKey(FIXTURES['rsa.pub'])) === 256);
check('fingerprint', FIXTURES['p256.fingerprints'].includes(fingerprint(parsePublicKey(FIXTURES['p256.pub']))));
for (const name of ['ed25519', 'rsa', 'p521', 'dsa'] as const) {
  const policy = { namespace: 'file', signers: [parsePrivateKey(FIXTURES[name]).publicKey] };
  check(
    `ssh-keygen's ${name} signature`,
    codeOf(() => verifyMessage(FIXTURES[`${name}.sig`], FIXTURES.message, policy)) === 'accepted',
  );
}
for (const name of ['ed25519.locked', 'ed25519.ppk.locked', 'p256.pkcs8.locked'] as const) {
  const { publicKey } = await unlockPrivateKey(FIXTURES[name], 'correct horse');
  check(
    `unlock ${name}`,
    (FIXTURES['ed25519.fingerprints'] + FIXTURES['p256.fingerprints']).includes(fingerprint(publicKey)),
  );
}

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

console.log(`passed ${done.length} checks`);
