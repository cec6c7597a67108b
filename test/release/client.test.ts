// The packed client, from each runtime to a real sshd.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { openPage } from '#test/browser';
import { fixture } from '#test/fixtures';
import { scratchPath } from '#test/scratch';
import { configFor, keyFile } from '#test/ssh-configs';
import { useSshd } from '#test/sshd';
import { describeWith, repository } from '#test/tools';
import { consumerWith, VISITED, withVisit } from './consumer.js';

describeWith(['sshd', 'ssh'], 'a command runs on sshd', () => {
  const sshd = useSshd({ lines: ['Subsystem sftp internal-sftp'] });
  const consumer = {};
  const installed = (name) => join(consumer.folder, 'node_modules/.bin', name);

  beforeAll(() => {
    Object.assign(
      consumer,
      consumerWith(['bun@1.5', 'deno@2.9', 'miniflare@4', '@xterm/xterm@6', 'ws@8', 'esbuild@0.28']),
    );
    consumer.login = withVisit(consumer, sshd);
    cpSync(join(repository, 'examples/dist'), join(consumer.folder, 'examples'), { recursive: true });
  });

  async function askWorker(entry, bindings) {
    const { outputFiles } = await build({
      entryPoints: [join(consumer.folder, entry)],
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
      platform: 'neutral',
      conditions: ['workerd', 'worker', 'browser'],
      external: ['cloudflare:sockets'],
    });
    const options = {
      modules: true,
      script: outputFiles[0].text,
      bindings,
      compatibilityDate: '2026-04-01',
      cf: false,
      host: '127.0.0.1',
      port: 0,
    };
    consumer.write(
      'ask-worker.js',
      `import { Miniflare } from 'miniflare';
      const worker = new Miniflare(${JSON.stringify(options)});
      console.log(await (await worker.dispatchFetch(await worker.ready)).text());
      await worker.dispose();`,
    );
    return consumer.run(process.execPath, 'ask-worker.js');
  }

  it.each([
    ['Node', () => [process.execPath]],
    ['Node with the portable back end', () => [process.execPath, '--conditions=browser']],
    ['Bun', () => [installed('bun')]],
    ['Deno', () => [installed('deno'), 'run', '--no-prompt', '--allow-read=.', '--allow-net=127.0.0.1']],
  ])('from %s', (_, command) => {
    expect(consumer.run(...command(), 'visit-main.js')).toBe(VISITED);
  });

  it.each([
    ['Node', () => [process.execPath]],
    ['Bun', () => [installed('bun')]],
    ['Deno', () => [installed('deno'), 'run', '--allow-all']],
  ])('with connect from %s, through a jump and a forward, and with a transfer of local files', (_, command) => {
    const configFile = configFor(sshd.port, [`IdentityFile ${keyFile('ed25519')}`, 'Host prod', 'ProxyJump jump']);
    const [there, back] = [scratchPath(), scratchPath()];
    consumer.write(
      'connect-main.js',
      `import { once } from 'node:events';
      import { createConnection } from 'node:net';
      import { connect, forwardLocal } from '@sshwire/connect';
      import { openSftp } from '@sshwire/sftp';
      import { download, upload } from '@sshwire/sftp/node';
      const client = await connect('prod', { configFile: '${configFile}' });
      const sftp = await openSftp(client);
      await upload(sftp, 'fixtures.js', '${there}');
      await download(sftp, '${there}', '${back}');
      const { port } = await forwardLocal(client, { port: 0 }, { host: '127.0.0.1', port: ${sshd.port} });
      const socket = createConnection(port, '127.0.0.1');
      console.log(String(await once(socket, 'data')).slice(0, 7), (await client.run('echo in')).stdout);
      socket.destroy();
      await client.close();`,
    );
    expect(consumer.run(...command(), 'connect-main.js')).toBe('SSH-2.0 in');
    expect(readFileSync(back)).toEqual(readFileSync(join(consumer.folder, 'fixtures.js')));
  });

  it('from the installed sshwire command', () => {
    const flags = ['-F', configFor(sshd.port), '-i', keyFile('ed25519')];
    expect(consumer.run(installed('sshwire'), 'run', ...flags, 'prod', 'echo in')).toBe('in');
  });

  it('from workerd', async () => {
    consumer.write(
      'visit-worker.js',
      `import { connect } from 'cloudflare:sockets';
      import { visit } from './visit.mjs';
      export default { fetch: async (_, login) => new Response(await visit(() => connect({ hostname: '127.0.0.1', port: login.port }), login)) };`,
    );
    expect(await askWorker('visit-worker.js', consumer.login)).toBe(VISITED);
  });

  it('from the Worker example, but only on the known host', async () => {
    const { user, key } = consumer.login;
    const ask = (name) =>
      askWorker('examples/worker.js', {
        HOST: '127.0.0.1',
        PORT: `${sshd.port}`,
        USER: user,
        PRIVATE_KEY: key,
        KNOWN_HOSTS: `[127.0.0.1]:${sshd.port} ${fixture(name)}`,
      });
    expect(await ask('p256.pub')).toMatch(/^[\d.]+ [\d.]+$/);
    expect(await ask('p384.pub')).toContain('is not the known one');
  });

  describeWith(['chromium'], 'from Chromium', () => {
    it('through the relay of the terminal example, and there with a passkey', async () => {
      const { user, fingerprint } = consumer.login;
      const relay = spawn(
        process.execPath,
        ['examples/terminal/server.js', user, '127.0.0.1', `${sshd.port}`, fingerprint],
        {
          cwd: consumer.folder,
          stdio: ['ignore', 'pipe', 'inherit'],
        },
      );
      onTestFinished(() => void relay.kill());
      const { page, errors } = await openPage({ offline: false });
      await page.goto(String(await once(relay.stdout, 'data')).trim());
      const stdin = {
        contents: "export * from './visit.mjs'; export { fromWebSocket } from '@sshwire/client';",
        resolveDir: consumer.folder,
      };
      const { outputFiles } = await build({ stdin, bundle: true, minify: true, write: false, globalName: 'ours' });
      await page.addScriptTag({ content: outputFiles[0].text });
      const visitInPage = (login) =>
        ours.visit(() => ours.fromWebSocket(new WebSocket(`ws://${location.host}/`)), login);
      expect(await page.evaluate(visitInPage, consumer.login)).toBe(VISITED);

      const devtools = await page.context().newCDPSession(page);
      await devtools.send('WebAuthn.enable');
      await devtools.send('WebAuthn.addVirtualAuthenticator', {
        options: {
          protocol: 'ctap2',
          transport: 'usb',
          hasResidentKey: true,
          hasUserVerification: true,
          isUserVerified: true,
        },
      });
      await page.click('#make-passkey');
      sshd.trust({ keys: (await page.getByText('authorized_keys').textContent()).split('authorized_keys: ')[1] });
      await page.click('#log-in');
      await page.locator('textarea:focus').waitFor();
      await page.keyboard.type('echo $((6 * 7))th; exit 5\n');
      await page.getByText('ended with status 5').waitFor();
      expect(await page.locator('main').innerText()).toContain('42th');
      expect(sshd.readLog()).toMatch(/Accepted publickey .* ECDSA-SK/);
      expect(errors).toEqual([]);
    });
  });
});
