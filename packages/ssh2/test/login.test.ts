import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatCertificate } from '@sshwire/certs';
import { createSigner, fingerprint, parsePublicKey, signatureCodec } from '@sshwire/keys';
import { formatPrivateKey } from '@sshwire/private-keys';
import { decode } from '@sshwire/wire';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { serveHere, startOpenSshAgent } from '#test/agents';
import { createAuthenticator } from '#test/authenticator';
import { fixture } from '#test/fixtures';
import { issue, lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile, scratchRoot } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, run, tryRun } from '#test/tools';
import { configFor, failureOf, keyFile, knownAt, openDescriptors, serveSsh, visit } from './support.js';

const TYPES = ['ed25519', 'rsa', 'p256', 'p384', 'p521'];
const certificateFor = (publicKey) => issue({ publicKey, principals: [user] });

describeWith(['sshd', 'ssh', 'ssh-agent', 'ssh-add'], 'logging in to a real sshd', () => {
  const sshd = useSshd({ lines: ['MaxAuthTries 12'] });
  const config = (...lines) => configFor(sshd.port, lines);

  it.each(TYPES)('with a %s key, and with its certificate', async (name) => {
    const file = keyFile(name);
    sshd.trust({ keys: lineOf(name) });
    expect(await visit(config(`IdentityFile ${file}`))).toBe('in\n');
    sshd.trust({ authorities: lineOf('ca') });
    expect((await failureOf(visit(config(`IdentityFile ${file}`)))).code).toBe('login-refused');
    writeFileSync(`${file}-cert.pub`, formatCertificate(await certificateFor(publicKeyOf(name))));
    expect(await visit(config(`IdentityFile ${file}`))).toBe('in\n');
  });

  it.each([
    'ed25519.ppk.locked',
    'ed25519.locked',
    'rsa.ppk2.locked',
    'rsa.pem.locked',
    'p256.pkcs8.locked',
    'rsa.sshcom',
  ])('with %s', async (name) => {
    sshd.trust({ keys: lineOf(name.split('.')[0]) });
    expect(await visit(config(`IdentityFile ${keyFile(name)}`), { passphrase: async () => 'correct horse' })).toBe(
      'in\n',
    );
  });

  it('with a certificate whose key shows only once it is unlocked, or is in the agent', async () => {
    sshd.trust({ authorities: lineOf('ca') });
    const text = formatCertificate(await certificateFor(publicKeyOf('rsa')));
    const file = keyFile('rsa.pem.locked');
    writeFileSync(`${file}-cert.pub`, text);
    const passphrase = vi.fn(() => 'correct horse');
    expect(await visit(config(`IdentityFile ${file}`), { passphrase })).toBe('in\n');
    expect(passphrase).toHaveBeenCalledTimes(1);
    const { socket, env } = await startOpenSshAgent();
    run('ssh-add', [keyFile('rsa')], { env });
    expect(await visit(config(`IdentityAgent ${socket}`, `CertificateFile ${scratchFile(text)}`))).toBe('in\n');
  });

  it('with the default files', async () => {
    mkdirSync(join(scratchRoot, '.ssh'));
    onTestFinished(() => rmSync(join(scratchRoot, '.ssh'), { recursive: true }));
    writeFileSync(join(scratchRoot, '.ssh/id_ed25519'), fixture('ed25519'), { mode: 0o600 });
    sshd.trust({ keys: lineOf('ed25519') });
    expect(await visit(config())).toBe('in\n');
  });

  it('asks only for the passphrase of a key that the server would take, and again after a wrong one', async () => {
    const [unwanted, wanted] = [keyFile('rsa.ppk2.locked'), keyFile('ed25519.locked')];
    sshd.trust({ keys: lineOf('ed25519') });
    const passphrase = vi.fn().mockResolvedValueOnce('wrong').mockResolvedValue('correct horse');
    await visit(config(`IdentityFile ${unwanted}`, `IdentityFile ${wanted}`), { passphrase });
    expect(passphrase.mock.calls).toEqual([[wanted], [wanted]]);
  });

  it("goes on to the next key if one stays locked, and stops at a callback's own error", async () => {
    sshd.trust({ keys: `${lineOf('ed25519')}\n${lineOf('p384')}` });
    const file = config(`IdentityFile ${keyFile('ed25519.locked')}`, `IdentityFile ${keyFile('p384')}`);
    expect(await visit(file)).toBe('in\n');
    const own = new Error('cancelled');
    expect(await failureOf(visit(file, { passphrase: () => Promise.reject(own) }))).toBe(own);
  });

  it.each(['yes', 'no'])("offers keys in ssh's order, with IdentitiesOnly %s", async (only) => {
    const { socket, env } = await startOpenSshAgent();
    run('ssh-add', ['p521', 'p384'].map(keyFile), { env });
    const certificate = scratchFile(formatCertificate(await certificateFor(publicKeyOf('rsa'))));
    const files = ['ed25519', 'p384.pub', 'rsa'].map((name) => `IdentityFile ${keyFile(name)}`);
    const file = config(
      `IdentityAgent ${socket}`,
      `IdentitiesOnly ${only}`,
      `CertificateFile ${certificate}`,
      ...files,
    );
    sshd.trust({});
    async function offersDuring(action) {
      const start = sshd.readLog().length;
      await action();
      return [
        ...sshd
          .readLog()
          .slice(start)
          .matchAll(/Failed publickey.*?ssh2: (\S+ \S+)/g),
      ].map(([, key]) => key);
    }
    const expected = await offersDuring(() => tryRun('ssh', ['-F', file, '-oBatchMode=yes', 'prod', 'true']));
    expect(expected).toHaveLength(only === 'yes' ? 4 : 5);
    expect(await offersDuring(() => failureOf(visit(file)))).toEqual(expected);
  });

  it('says what was tried, and why each failed', async () => {
    const [refused, locked, open, mismatched] = ['p256', 'ed25519.locked', 'p384', 'rsa.pem.locked'].map(keyFile);
    chmodSync(open, 0o644);
    writeFileSync(`${mismatched}.pub`, lineOf('p521'));
    sshd.trust({ keys: ['ed25519', 'p384', 'p521'].map(lineOf).join('\n') });
    const files = [refused, locked, open, mismatched, `${refused}-none`, keyFile('dsa'), scratchFile('hello')];
    const passphrase = (file) => (file === locked ? 'wrong' : 'correct horse');
    const { code, message } = await failureOf(
      visit(config(`IdentityAgent ${refused}.sock`, ...files.map((file) => `IdentityFile ${file}`)), { passphrase }),
    );
    expect(code).toBe('login-refused');
    const reasons = [
      /refused/,
      /passphrase/,
      /chmod 600/,
      /another key/,
      /no such file/,
      /no algorithm for ssh-dss/,
      /./,
    ];
    for (const [index, file] of files.entries())
      expect(message.split(`${file}: `)[1].split('; /')[0]).toMatch(reasons[index]);
    expect(message).toContain('the agent: no agent answers');
  });

  it('with a signer that has only SHA-256, after one that fails and one that signs wrongly', async () => {
    sshd.trust({ keys: ['rsa', 'ed25519', 'p256'].map(lineOf).join('\n') });
    const sign = async (data) => (await privateKeyOf('rsa').sign(data, { algorithm: 'rsa-sha2-256' })).blob;
    const signers = [
      createSigner(publicKeyOf('ed25519'), () => Promise.reject(new Error('the service is down'))),
      { publicKey: publicKeyOf('p256'), sign: () => privateKeyOf('p256').sign(new Uint8Array(1)) },
      createSigner(publicKeyOf('rsa'), sign, ['rsa-sha2-256']),
    ];
    expect(await visit(config(), { signers })).toBe('in\n');
    expect((await failureOf(visit(config(), { signers: signers.slice(0, 2) }))).message).toMatch(
      /is down.*does not verify/,
    );
  });

  it.each([
    ['ed25519', 'sign'],
    ['ecdsa', 'sign'],
    ['ecdsa', 'signInBrowser'],
  ])('with a %s security key in an agent (%s), and with its certificate', async (kind, method) => {
    const token = createAuthenticator(kind);
    const publicKey = parsePublicKey(token.line);
    const sign = ({ data }) => decode(signatureCodec, token[method](data));
    for (const key of [publicKey, await certificateFor(publicKey)]) {
      sshd.trust(key === publicKey ? { keys: token.line } : { authorities: lineOf('ca') });
      const { socket } = await serveHere({ list: () => [{ key, comment: '' }], sign });
      expect(await visit(config(`IdentityAgent ${socket}`))).toBe('in\n');
    }
  });

  it('with the certificate in a PPK', async () => {
    sshd.trust({ authorities: lineOf('ca') });
    const key = privateKeyOf('p256').with({ certificate: await certificateFor(publicKeyOf('p256')) });
    expect(await visit(config(`IdentityFile ${scratchFile(await formatPrivateKey(key, { format: 'ppk3' }))}`))).toBe(
      'in\n',
    );
    expect(await visit(config(), { signers: [key] })).toBe('in\n');
  });

  it('forwards the agent only if asked, and binds it, so that a key for this hop alone is not lent on', async () => {
    const { socket, env } = await startOpenSshAgent();
    const known = scratchFile(`prod ${lineOf('p256')}`);
    run('ssh-add', ['-H', known, '-h', 'prod', keyFile('ed25519')], { env });
    run('ssh-add', [keyFile('p384')], { env });
    sshd.trust({ keys: lineOf('ed25519') });
    const list = (forward) => visit(config(`IdentityAgent ${socket}`, `ForwardAgent ${forward}`), {}, 'ssh-add -l');
    expect(await list('no')).toBe('');
    expect((await list('yes')).match(/SHA256:\S+/g)).toEqual([fingerprint(publicKeyOf('p384'))]);
  });

  it('200 times in a row, with no descriptor left open', async () => {
    const { socket, env } = await startOpenSshAgent();
    run('ssh-add', [keyFile('ed25519')], { env });
    sshd.trust({ keys: lineOf('ed25519') });
    const file = config(`IdentityAgent ${socket}`);
    await visit(file);
    const before = openDescriptors();
    for (let count = 0; count < 200; count++) await visit(file, {}, '');
    await vi.waitFor(() => expect(openDescriptors()).toBeLessThanOrEqual(before));
  });
});

describe('passwords and questions', () => {
  const byPassword = () =>
    serveSsh((context) => (context.password === 'right' ? context.accept() : context.reject(['password'])));

  it('asks again after a wrong password, up to NumberOfPasswordPrompts', async () => {
    const port = await byPassword();
    const password = vi.fn().mockReturnValueOnce('wrong').mockReturnValue('right');
    expect(await visit(configFor(port), { password, user: 'al' })).toBe('in\n');
    expect(password).toHaveBeenLastCalledWith({ user: 'al', host: '127.0.0.1', port });
    const wrong = vi.fn(() => 'wrong');
    expect((await failureOf(visit(configFor(port), { password: wrong }))).code).toBe('login-refused');
    expect(wrong).toHaveBeenCalledTimes(3);
  });

  it.each(['PasswordAuthentication no', 'PreferredAuthentications publickey', 'BatchMode yes'])(
    'obeys %s',
    async (line) => {
      const failure = await failureOf(visit(configFor(await byPassword(), [line]), { password: () => 'right' }));
      expect(failure.code).toBe('login-refused');
    },
  );

  it('sends no password to a host that is not confirmed', async () => {
    const seen = vi.fn();
    const port = await serveSsh(seen);
    expect((await failureOf(visit(configFor(port, [], ''), { password: 'x', confirmHost: () => false }))).code).toBe(
      'untrusted',
    );
    expect((await failureOf(visit(configFor(port, [], knownAt(port, 'p384')), { password: 'x' }))).code).toBe(
      'host-key-changed',
    );
    expect(seen).not.toHaveBeenCalled();
  });

  it('gives a key and then answers, where the server wants both', async () => {
    let hasKey = false;
    const port = await serveSsh((context) => {
      if (context.method === 'publickey' && !context.signature) return context.accept();
      hasKey ||= context.method === 'publickey';
      if (context.method !== 'keyboard-interactive')
        return context.reject([hasKey ? 'keyboard-interactive' : 'publickey'], hasKey);
      context.prompt(['Code\x1b[2J:'], ([code]) => (code === '42' ? context.accept() : context.reject()));
    });
    const keyboardInteractive = vi.fn(() => ['42']);
    expect(await visit(configFor(port), { signers: [privateKeyOf('ed25519')], keyboardInteractive })).toBe('in\n');
    expect(keyboardInteractive.mock.calls[0][0].prompts[0].prompt).toMatch(/^Code[ -~]+:$/);
  });
});
