import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { formatCertificate } from '@sshwire/certs';
import { parsePublicKey, signatureCodec } from '@sshwire/keys';
import { authenticate, connect } from '@sshwire/ssh2';
import { createKrl, isRevoked, parseAuthorizedKeys } from '@sshwire/trust';
import { decode } from '@sshwire/wire';
import { expect, it } from 'vitest';
import { serveHere } from '#test/agents';
import { createAuthenticator } from '#test/authenticator';
import { codeOf, verdictOf } from '#test/errors';
import { issue, lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { describeWith, isOpenSsh10 } from '#test/tools';
import { configFor, keyFile, serveSsh, visit } from './support.js';

const authorities = [publicKeyOf('ca')];
const keys = (text) => ({ authorizedKeys: parseAuthorizedKeys(text) });

/** What `authenticate` gave for each request of the real ssh, or of `logIn`. */
async function outcomesOf(policy, lines, logIn) {
  const outcomes = [];
  const port = await serveSsh((context, _, { ip }) => {
    if (context.method !== 'publickey') return context.reject(['publickey']);
    try {
      outcomes.push(authenticate(context, { sourceAddress: ip, ...policy }) ?? 'query');
      context.accept();
    } catch (error) {
      outcomes.push(error.code ?? error);
      context.reject(['publickey']);
    }
  });
  const file = configFor(port, [...lines, 'User alice', 'BatchMode yes', 'IdentityAgent none', 'IdentityFile none']);
  await (logIn?.(file) ?? new Promise((resolve) => execFile('ssh', ['-n', '-F', file, 'prod', 'true'], resolve)));
  return outcomes;
}

async function certified(name, request) {
  const file = keyFile(name);
  writeFileSync(`${file}.crt`, formatCertificate(await issue({ publicKey: publicKeyOf(name), ...request })));
  return [`IdentityFile ${file}`, `CertificateFile ${file}.crt`];
}

describeWith(['ssh'], 'an ssh2 server, with the real ssh', () => {
  const plain = [`IdentityFile ${keyFile('ed25519')}`];

  it.each(['ed25519', 'rsa', 'p256', 'p384', 'p521'])('takes a %s key, and its certificate', async (name) => {
    expect(await outcomesOf(keys(`no-pty ${lineOf(name)}`), [`IdentityFile ${keyFile(name)}`])).toMatchObject([
      'query',
      { user: 'alice', permissions: { pty: false }, entry: { line: 1 } },
    ]);
    for (const policy of [{ authorities }, keys(`cert-authority ${lineOf('ca')}`)])
      expect(await outcomesOf(policy, await certified(name))).toMatchObject([
        'query',
        { certificate: { keyId: 'id' } },
      ]);
  });

  it('names no method, and is still offered a key by ssh and by connect', async () => {
    const asked = [];
    const port = await serveSsh((context) => {
      asked.push(context.method);
      context.reject();
    });
    const file = configFor(port, [...plain, 'BatchMode yes', 'IdentityAgent none']);
    await new Promise((resolve) => execFile('ssh', ['-n', '-F', file, 'prod', 'true'], resolve));
    await expect(connect('prod', { configFile: file })).rejects.toMatchObject({ code: 'login-refused' });
    expect(asked).toEqual(['none', 'publickey', 'none', 'publickey']);
  });

  it('takes rsa-sha2-256, and SHA-1 only if allowed', async () => {
    const using = (name) => [`IdentityFile ${keyFile('rsa')}`, `PubkeyAcceptedAlgorithms ${name}`];
    const last = async (...args) => (await outcomesOf(...args)).at(-1);
    expect(await last(keys(lineOf('rsa')), using('rsa-sha2-256'))).toMatchObject({ user: 'alice' });
    expect(await last(keys(lineOf('rsa')), using('ssh-rsa'))).toBe('weak-algorithm');
    expect(await last({ ...keys(lineOf('rsa')), allowWeakAlgorithms: true }, using('ssh-rsa'))).toMatchObject({
      user: 'alice',
    });
  });

  it.each([
    ['untrusted', keys(lineOf('p256'))],
    ['untrusted', { authorizedKeys: undefined }],
    ['untrusted', { authorities: [publicKeyOf('ed25519')] }],
    ['wrong-principal', { ...keys(lineOf('ed25519')), user: 'bob' }],
    ['wrong-source-address', keys(`from="192.0.2.1" ${lineOf('ed25519')}`)],
    ['unknown-critical-option', keys(`command="x" ${lineOf('ed25519')}`)],
    ['revoked', { ...keys(lineOf('ed25519')), isRevoked: () => true }],
  ])('refuses a plain key as %s (%#)', async (code, policy) => {
    expect(await outcomesOf(policy, plain)).toEqual([code]);
  });

  it.each([
    ['wrong-principal', { principals: ['bob'] }, {}],
    ['query', { principals: ['ops'] }, { principals: ['dev', 'ops'] }],
    ['wrong-principal', {}, { principals: [] }],
    ['wrong-role', { role: 'host' }, {}],
    ['expired', { validAfter: 1n, validBefore: 2n }, {}],
    ['unknown-critical-option', { criticalOptions: { 'force-command': 'x' } }, {}],
    ['query', { criticalOptions: { 'force-command': 'x' } }, { enforcedOptions: ['force-command'] }],
    ['revoked', {}, { isRevoked: (key) => isRevoked(createKrl({ keys: authorities }), key) }],
  ])('answers a certificate with %s (%#)', async (code, request, policy) => {
    const certificate = await issue(request);
    const signers = [
      Object.assign(Object.create(null), {
        publicKey: certificate.publicKey,
        certificate,
        sign: (data) => privateKeyOf('ed25519').sign(data),
      }),
    ];
    const outcomes = await outcomesOf({ authorities, ...policy }, [], (file) =>
      visit(file, { signers }).catch(() => {}),
    );
    expect(outcomes[0]).toBe(code);
  });

  it.each([
    ['ed25519', 'sign'],
    ['ecdsa', 'sign'],
    ['ecdsa', 'signInBrowser'],
  ])('checks the flags of a %s security key (%s)', async (kind, method) => {
    const token = createAuthenticator(kind);
    const publicKey = parsePublicKey(token.line);
    async function outcome(policy, flags, key = publicKey) {
      const sign = ({ data }) => decode(signatureCodec, token[method](data, method === 'sign' ? flags : { flags }));
      const { socket } = await serveHere({ list: () => [{ key, comment: '' }], sign });
      // An older ssh does not pass a browser's signature on.
      const logIn = method === 'sign' || isOpenSsh10() ? undefined : (file) => visit(file).catch(() => {});
      const last = (await outcomesOf(policy, [`IdentityAgent ${socket}`], logIn)).at(-1);
      return last.user ?? last;
    }
    expect(await outcome(keys(token.line), 1)).toBe('alice');
    expect(await outcome(keys(token.line), 0)).toBe('bad-signature');
    expect(await outcome(keys(`no-touch-required ${token.line}`), 0)).toBe('alice');
    expect(await outcome(keys(`verify-required ${token.line}`), 1)).toBe('bad-signature');
    expect(await outcome(keys(`verify-required ${token.line}`), 5)).toBe('alice');
    const certificate = await issue({ publicKey, criticalOptions: { 'verify-required': true } });
    expect(await outcome({ authorities }, 1, certificate)).toBe('bad-signature');
    expect(await outcome({ authorities }, 5, certificate)).toBe('alice');
  });

  it.each(['ed25519', 'rsa', 'p256'])("refuses a %s signature over other data, or by another's key", async (name) => {
    const sign = ({ algorithm }) => privateKeyOf(name).sign(new Uint8Array(9), { algorithm });
    for (const key of [publicKeyOf(name), await issue({ publicKey: publicKeyOf(name) })]) {
      const { socket } = await serveHere({ list: () => [{ key, comment: '' }], sign });
      expect(await outcomesOf({ authorities, ...keys(lineOf(name)) }, [`IdentityAgent ${socket}`])).toEqual([
        'query',
        'bad-signature',
      ]);
    }
  });
});

it.each(['none', 'password', 'hostbased', 'keyboard-interactive'])('throws for the method %s', (method) => {
  expect(codeOf(() => authenticate({ method, username: 'alice' }, { authorities }))).toBe('unsupported');
});

it.each([
  {},
  { authorities, krl: {} },
  { authorities, principal: 'a' },
  { authorities, username: 'a' },
  { authorities, principals: 'a' },
  { authorizedKeys: Promise.resolve() },
])('refuses the policy %o', (policy) => {
  expect(verdictOf(() => authenticate({ method: 'publickey', username: 'alice' }, policy))).toBe('invalid-argument');
});
