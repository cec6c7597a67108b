import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { parsePublicKey, signatureCodec } from '@sshwire/keys';
import { createPasskey, signerFromPasskey } from '@sshwire/keys/passkey';
import { connect } from '@sshwire/ssh2';
import { verifyMessage } from '@sshwire/sshsig';
import { decode } from '@sshwire/wire';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { openPage } from '#test/browser';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchFile } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, repository, run } from '#test/tools';

const PAGE_SCRIPT = `
  import { signatureCodec } from '@sshwire/keys';
  import { createPasskey, signerFromPasskey } from '@sshwire/keys/passkey';
  import { encode } from '@sshwire/wire';
  import { signMessage } from './dist/index.js';
  const outcome = (action) => (...args) => action(...args).catch(({ code, message }) => ({ code, message }));
  window.create = outcome(async (options) => JSON.parse(JSON.stringify(await createPasskey(options))));
  window.signText = outcome(async ([passkey, text, options]) => signMessage(signerFromPasskey(passkey, options), text, { namespace: 'file' }));
  window.signBytes = async ([passkey, data]) => [...encode(signatureCodec, await signerFromPasskey(passkey).sign(Uint8Array.from(data)))];
  window.giveUp = outcome((passkey) => signerFromPasskey(passkey).sign(Uint8Array.of(1), { signal: AbortSignal.timeout(50) }));
`;

/** The built packages in a page on localhost, with Chromium's virtual authenticator. */
async function openSite() {
  const stdin = { contents: PAGE_SCRIPT, resolveDir: join(repository, 'packages/sshsig') };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, write: false });
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { page } = await openPage({ offline: false });
  await page.goto(`http://localhost:${server.address().port}/`);
  await page.addScriptTag({ content: outputFiles[0].text });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  const options = {
    protocol: 'ctap2',
    transport: 'usb',
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  const { authenticatorId } = await devtools.send('WebAuthn.addVirtualAuthenticator', { options });
  const call = (name, argument) => page.evaluate(([name, argument]) => window[name](argument), [name, argument]);
  return {
    call,
    passkey: await call('create', { userName: 'ann@example.com' }),
    set: (method, settings) => devtools.send(`WebAuthn.${method}`, { authenticatorId, ...settings }),
  };
}

describeWith(['chromium', 'ssh-keygen', 'sshd'], 'a passkey', () => {
  const sshd = useSshd();

  it('signs what ssh-keygen verifies, also after another is made for the same name', async () => {
    const { call, passkey } = await openSite();
    expect(parsePublicKey(passkey.publicKey)).toMatchObject({ application: 'localhost' });
    await call('create', { userName: 'ann@example.com' });
    const signature = await call('signText', [passkey, 'Hello', { userVerification: 'required' }]);
    const files = ['-f', scratchFile(`ann ${passkey.publicKey}`), '-s', scratchFile(signature)];
    expect(run('ssh-keygen', ['-Y', 'verify', '-n', 'file', '-I', 'ann', ...files], { input: 'Hello' })).toMatch(
      /^Good "file" signature for ann with ECDSA-SK/,
    );
    const signers = [parsePublicKey(passkey.publicKey)];
    expect(verifyMessage(signature, 'Hello', { namespace: 'file', signers }).flags & 5).toBe(5);
  });

  it('logs in to sshd', async () => {
    const { call, passkey } = await openSite();
    sshd.trust({ keys: passkey.publicKey });
    const sign = async (data) => decode(signatureCodec, Uint8Array.from(await call('signBytes', [passkey, [...data]])));
    const knownHosts = scratchFile(`[127.0.0.1]:${sshd.port} ${fixture('p256.pub')}`);
    const client = await connect(`${user}@127.0.0.1`, {
      configFile: scratchFile(
        `Port ${sshd.port}\nUserKnownHostsFile ${knownHosts}\nIdentityAgent none\nIdentityFile none\n`,
      ),
      signers: [{ publicKey: parsePublicKey(passkey.publicKey), sign }],
    });
    await once(client.end(), 'close');
    expect(sshd.readLog()).toMatch(/Accepted publickey .* ECDSA-SK/);
  });

  it('names each refusal', async () => {
    const { call, passkey, set } = await openSite();
    const { handle } = await call('create', { userName: 'bob' });
    expect((await call('signText', [{ ...passkey, handle }, 'x'])).code).toBe('bad-signature');
    expect((await call('create', { userName: 'ann', rpId: '127.0.0.1' })).code).toBe('invalid-argument');
    expect((await call('create', { userName: 'ann', userVerification: true })).code).toBe('invalid-argument');
    await set('setAutomaticPresenceSimulation', { enabled: false });
    expect((await call('giveUp', passkey)).code).toBe('aborted');
    await set('setAutomaticPresenceSimulation', { enabled: true });
    await set('setUserVerified', { isUserVerified: false });
    expect((await call('signText', [passkey, 'x', { userVerification: 'required' }])).code).toBe('aborted');
    expect((await call('create', { userName: 'ann', userVerification: 'required' })).code).toBe('aborted');
  });
});

it('a copy of a passkey survives JSON too', () => {
  const publicKey = parsePublicKey(createAuthenticator('ecdsa').line);
  expect(signerFromPasskey(JSON.parse(JSON.stringify({ publicKey, handle: 'AA' }))).publicKey).toEqual(publicKey);
});

it('outside a browser, passkeys are unsupported', async () => {
  await expect(createPasskey({ userName: 'ann', rpId: 'example.com' })).rejects.toMatchObject({ code: 'unsupported' });
  expect(codeOf(() => signerFromPasskey({ publicKey: fixture('p256.pub'), handle: 'AA' }))).toBe('invalid-argument');
});
