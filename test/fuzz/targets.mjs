// Each target parses one input and checks what must then hold. It returns what both back ends have to agree on.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as agent from '../../packages/agent/dist/index.js';
import * as certs from '../../packages/certs/dist/index.js';
import * as config from '../../packages/config/dist/index.js';
import { inspect, summarize } from '../../packages/inspect/dist/index.js';
import * as keys from '../../packages/keys/dist/index.js';
import * as privateKeys from '../../packages/private-keys/dist/index.js';
import { signGitObject, verifyGitObject } from '../../packages/sshsig/dist/git.js';
import * as sshsig from '../../packages/sshsig/dist/index.js';
import { mqttString, someIpString } from '../../packages/strings/dist/index.js';
import * as trust from '../../packages/trust/dist/index.js';
import { encodeText } from '../../packages/wire/dist/bytes.js';
import { decode, encode, encodedLength, SshwireError } from '../../packages/wire/dist/index.js';
import { attempt } from '../../packages/wire/dist/support.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const fixtures = (names) => names.split(' ').map(fixture);
const line = (name) => fixture(name).toString().trim();
const asDer = (bytes) => Buffer.from(bytes.toString().replace(/^-----.*$/gm, ''), 'base64');
const asJson = (bytes) => Buffer.from(JSON.stringify(bytes.toString()));
const blobOf = (value) => Buffer.from(encode(certs.keyOrCertificateCodec, value)).toString('base64');
const verdictOf = (decide) => attempt(() => decide() && 'accepted').code ?? 'accepted';

/** What was parsed must come back; a refusal here would be a fault too, so it cannot pass for the parser's own. */
async function mustHold(check) {
  try {
    await check();
  } catch (error) {
    throw error instanceof SshwireError
      ? new Error('what was parsed did not survive a round trip', { cause: error })
      : error;
  }
}

const privateKey = privateKeys.parsePrivateKey(fixture('ed25519'));
const { publicKey } = privateKey;
const certificate = certs.parseCertificate(fixture('ed25519-cert.pub'));
const now = new Date('2030-01-01');
const tokenKey = Buffer.from(
  keys.formatPublicKey({ type: 'sk-ssh-ed25519@openssh.com', point: publicKey.point, application: 'ssh:' }),
);

const publicKeySeeds = [
  ...fixtures('ed25519.pub rsa.pub p256.pub p521.pub dsa.pub ed448.pub rsa.rfc4716 rsa.pkcs1 p256.spki dsa.spki'),
  tokenKey,
  ...[encodeURIComponent, btoa, (text) => text.replaceAll('+', ' ')].map((change) =>
    Buffer.from(change(line('rsa.pub'))),
  ),
  asDer(fixture('rsa.spki')),
  asJson(fixture('rsa.rfc4716')),
  Buffer.from(keys.formatPublicKey(publicKey, 'jwk')),
];
const certificateSeeds = fixtures('ed25519-cert.pub rsa-cert.pub p256-cert.pub dsa-cert.pub');
const signatureSeeds = fixtures('ed25519.sig rsa.sig p256.sig p384.sig dsa.sig');
const privateKeySeeds = [
  ...fixtures('ed25519 rsa p256 dsa rsa.pem p256.pem dsa.pem p256.pkcs8 dsa.pkcs8 ed25519.ppk ed448.ppk rsa.sshcom'),
  asJson(fixture('ed25519.ppk')),
  Buffer.from(fixture('p256.pem').toString().replace(/^/gm, '> ')),
  Buffer.from(fixture('ed25519').toString('hex')),
  Buffer.from(JSON.stringify(privateKeys.toPrivateJwk(privateKey))),
];
const lockedSeeds = fixtures('ed25519.locked rsa.pem.locked p256.pkcs8.locked ed25519.ppk.locked rsa.ppk2.locked');

const authorizedKeys = Buffer.from(
  `# note\nrestrict,pty,from="::1,192.0.2.0/24,!*.x",command="a \\"b\\"",expiry-time="20400101Z",environment="A=b",permitopen="[::1]:22",tunnel="1" ${line('ed25519.pub')}\ncert-authority,principals="alice" ${line('ca.pub')}\n`,
);
const knownHosts = Buffer.from(
  `a.example,[b]:22 ${line('ed25519.pub')}\n@cert-authority *.example,!c.* ${line('ca.pub')}\n|1|${'A'.repeat(27)}=|${'A'.repeat(27)}= ${line('p256.pub')}\n@revoked * ${line('p256.pub')}\n`,
);
const allowedSigners = Buffer.from(
  `"alice,b*" namespaces="git,f*",valid-after="20200101",valid-before="20400101Z" ${line('ed25519.pub')}\n* cert-authority ${line('ca.pub')}\n`,
);

const sshConfig = Buffer.from(
  `Include [a-c]*\nHost w?b !x # note\n HostName=%h.example\n ProxyJump u@[::1]:2,ssh://j\n LocalForward *:1 "/a b"\n IdentityFile ~/\${A}\nMatch final user=me\n SetEnv A=%p\n Ciphers ^3des-cbc\n RekeyLimit 1G 1h\n`,
);

const baseKrl = trust.createKrl({
  now,
  keys: [publicKey, certificate],
  fingerprints: [keys.fingerprint(publicKey)],
  certificates: [{ authority: 'any', serials: [[5n, 9n]], keyIds: ['id'] }],
});
const bitmap = {
  type: 'certificates',
  authority: 'any',
  reserved: Buffer.of(),
  revoked: [{ type: 'serial-bitmap', offset: 3n, bits: Buffer.of(5, 1) }],
};
const krl = Buffer.from(trust.formatKrl({ ...baseKrl, sections: [...baseKrl.sections, bitmap] }));

const hop = { user: '', host: 'a', keys: [{ key: publicKey, isAuthority: false }] };
const constraints = [
  { type: 'lifetime', seconds: 5 },
  { type: 'restrict-destination', destinations: [{ from: hop, to: hop }] },
  { type: 'unknown-extension', name: 'x', details: Buffer.of(1), isPrefixed: true },
];
const requests = [
  { type: 'sign', key: certificate, data: Buffer.of(1), flags: 4 },
  { type: 'add-constrained', key: privateKey.with({ certificate }), comment: 'c', constraints },
  { type: 'add-smartcard-constrained', provider: 'p', pin: '1', constraints },
  { type: 'extension', name: 'query', payload: Buffer.of() },
  { type: 'lock', passphrase: 'p' },
];
const responses = [
  { type: 'identities', identities: [publicKey, certificate].map((key) => ({ key, comment: 'c' })) },
  { type: 'signature', signature: certificate.signature },
];

function codecTarget(codec, values) {
  return {
    seeds: values.map((value) => Buffer.from(encode(codec, value))),
    async check(input) {
      const value = decode(codec, input);
      await mustHold(() => {
        const bytes = encode(codec, value);
        assert.equal(encodedLength(codec, value), bytes.length);
        assert.deepEqual(encode(codec, decode(codec, bytes)), bytes);
      });
    },
  };
}

function trustFileTarget(seed, parse, format, decide) {
  return {
    seeds: [seed],
    async check(input) {
      const file = parse(input);
      await mustHold(() => assert.deepEqual(Buffer.from(encodeText(format(file))), input));
      // A writer may refuse what OpenSSH tolerates, but what it does write must mean the same.
      const rewritten = attempt(() => format(file.entries));
      const verdicts = (parsed) => [publicKey, certificate].map((key) => verdictOf(() => decide(parsed, key)));
      if (typeof rewritten === 'string') assert.deepEqual(verdicts(parse(rewritten)), verdicts(file));
      return [file.entries.length, verdicts(file)];
    },
  };
}

function privateKeyTarget(seeds) {
  const limits = { bcryptRounds: 3, iterations: 4096, argon2Work: 512, scryptWork: 512 };
  return {
    seeds,
    async check(input) {
      const key = await privateKeys.unlockPrivateKey(input, 'correct horse', { limits });
      const format = key.type === 'ssh-ed448' ? 'pkcs8' : 'openssh';
      const text = await privateKeys.formatPrivateKey(key, { format });
      await mustHold(() => assert.equal(blobOf(privateKeys.parsePrivateKey(text).publicKey), blobOf(key.publicKey)));
      return blobOf(key.publicKey);
    },
  };
}

const signedCertificates = certificateSeeds.map((seed) =>
  Buffer.from(certs.bytesForSigning(certs.parseCertificate(seed))).toString('hex'),
);
const signedParts = ({ signer, namespace, hash }) => [blobOf(signer), namespace, hash].join();
const signedMessages = signatureSeeds.map((seed) => signedParts(sshsig.parseMessageSignature(seed)));

const gitSeeds = await Promise.all(
  [
    `tree ${'a'.repeat(40)}\ncommitter A <a@b> 1767225600 +0000\nmergetag object\n \n x\n\nCaf\udce9\n`,
    `tree ${'b'.repeat(64)}\ncommitter A <a@b> 1 -0100\ngpgsig x\n y\n\nText`,
    `object ${'c'.repeat(40)}\ntype commit\ntag v1\ntagger A <a@b> 1767225600 +0000\n\n${fixture('ed25519.sig')}`,
  ].map(async (text) => Buffer.from(await signGitObject(privateKey, text))),
);
function gitFactsOf(input) {
  const { type, identity, time, message } = verifyGitObject(input, { signers: [publicKey] });
  return JSON.stringify([type, identity, time, message]);
}

export const TARGETS = {
  'public key': {
    seeds: publicKeySeeds,
    async check(input) {
      const key = keys.parsePublicKey(input);
      await mustHold(() =>
        assert.equal(blobOf(keys.parsePublicKey(keys.formatPublicKey({ ...key, comment: '' }))), blobOf(key)),
      );
      return [keys.fingerprint(key), key.comment];
    },
  },
  certificate: {
    seeds: certificateSeeds,
    async check(input) {
      const parsed = certs.parseCertificate(input);
      await mustHold(() =>
        assert.deepEqual(
          certs.parseCertificate(certs.formatCertificate({ ...parsed, comment: '' })).source,
          parsed.source,
        ),
      );
      const policy = {
        authorities: () => true,
        role: 'user',
        principal: 'alice',
        now,
        enforcedOptions: ['force-command'],
      };
      const verdict = verdictOf(() => certs.verifyCertificate(parsed, policy));
      if (verdict !== 'bad-signature')
        assert(
          signedCertificates.includes(Buffer.from(certs.bytesForSigning(parsed)).toString('hex')),
          'altered data verified',
        );
      return verdict;
    },
  },
  signature: {
    seeds: signatureSeeds,
    async check(input) {
      const parsed = sshsig.parseMessageSignature(input);
      await mustHold(() =>
        assert.deepEqual(sshsig.parseMessageSignature(sshsig.formatMessageSignature(parsed)), parsed),
      );
      sshsig.verifyMessage(parsed, fixture('message'), { namespace: parsed.namespace, signers: () => true });
      assert(signedMessages.includes(signedParts(parsed)), 'altered data verified');
    },
  },
  'git object': {
    seeds: gitSeeds,
    async check(input) {
      const signed = await signGitObject(privateKey, input).catch((error) => assert(error instanceof SshwireError));
      if (signed) await mustHold(() => gitFactsOf(signed));
      assert(gitSeeds.map(gitFactsOf).includes(gitFactsOf(input)), 'altered data verified');
    },
  },
  'private key': privateKeyTarget(privateKeySeeds),
  'locked key': { ...privateKeyTarget(lockedSeeds), isSlow: true },
  authorized_keys: trustFileTarget(authorizedKeys, trust.parseAuthorizedKeys, trust.formatAuthorizedKeys, (file, key) =>
    trust.verifyAuthorizedKey(file, {
      key,
      now,
      user: 'alice',
      sourceAddress: '192.0.2.1',
      enforcedOptions: ['force-command'],
    }),
  ),
  known_hosts: trustFileTarget(knownHosts, trust.parseKnownHosts, trust.formatKnownHosts, (file, key) =>
    trust.verifyHostKey(file, { key, now, host: 'a.example' }),
  ),
  allowed_signers: trustFileTarget(allowedSigners, trust.parseAllowedSigners, trust.formatAllowedSigners, (file, key) =>
    trust.verifyAllowedSigner(file, { key, now, principal: 'alice', namespace: 'git' }),
  ),
  ssh_config: {
    seeds: [sshConfig],
    async check(input) {
      const parsed = config.parseSshConfig(input);
      await mustHold(() => assert.deepEqual(Buffer.from(encodeText(config.formatSshConfig(parsed))), input));
      const context = {
        localUser: 'me',
        home: '/h',
        variables: { A: 'b' },
        files: { '/h/.ssh/a': 'Port 3', '/self': input },
      };
      return config.formatHostSettings(config.resolveHost(parsed, 'web', context));
    },
  },
  KRL: {
    seeds: [krl],
    async check(input) {
      const list = trust.parseKrl(input);
      const verdicts = (parsed) =>
        [publicKey, certificate].map((key) => String(attempt(() => trust.isRevoked(parsed, key))));
      await mustHold(() => assert.deepEqual(verdicts(trust.parseKrl(trust.formatKrl(list))), verdicts(list)));
      return verdicts(list);
    },
  },
  'agent request': codecTarget(agent.requestCodec, requests),
  'agent response': codecTarget(agent.responseCodec, responses),
  MQTT: codecTarget(mqttString(), ['a/é/😀']),
  'SOME/IP': codecTarget(someIpString({ encoding: 'utf-16le', lengthField: 8, detectEncoding: true }), ['a/é/😀']),
  inspect: {
    seeds: [
      ...publicKeySeeds,
      ...certificateSeeds,
      ...signatureSeeds,
      ...privateKeySeeds,
      ...lockedSeeds,
      authorizedKeys,
      knownHosts,
      allowedSigners,
      sshConfig,
      krl,
    ],
    async check(input) {
      const findings = inspect(input, { explain: true, randomart: true, now });
      assert.deepEqual(JSON.parse(JSON.stringify(findings)), findings);
      return findings.map((finding) => finding.code ?? summarize(finding));
    },
  },
};
