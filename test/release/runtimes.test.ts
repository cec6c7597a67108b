import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { openPage } from '#test/browser';
import { bodyOf } from '#test/bytes';
import { fixture } from '#test/fixtures';
import { describeWith } from '#test/tools';
import { describeWithConda, fromCondaForge } from './conda.js';
import { consumerWith, PASSED } from './consumer.js';

const ONE_COPY = `
  const { SshwireError } = require('@sshwire/wire');
  import('@sshwire/keys').then(({ parsePublicKey }) => parsePublicKey('')).catch((error) => console.log(error instanceof SshwireError));`;

const consumer = {};
beforeAll(() => {
  Object.assign(consumer, consumerWith(['bun@1.5', 'deno@2.9', 'miniflare@4']));
  consumer.write('one-copy.cjs', ONE_COPY);
});

const installed = (name) => join(consumer.folder, 'node_modules/.bin', name);

function expectToPass(...command) {
  expect(consumer.run(...command, 'main.js')).toBe(PASSED);
  expect(consumer.run(...command, 'one-copy.cjs')).toBe('true');
}

async function minified(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [join(consumer.folder, entry)],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

describe('the smoke suite passes, and require and import give one copy', () => {
  it('on this Node', () => expectToPass(process.execPath));
  it('on this Node with the portable back end', () => expectToPass(process.execPath, '--conditions=browser'));
  it('on Bun', () => expectToPass(installed('bun')));
  it('on Deno', () => expectToPass(installed('deno'), 'run', '--no-prompt', '--allow-read=.'));
  describeWithConda('from conda-forge', () => {
    it('on Node 26', () => expectToPass(join(fromCondaForge('nodejs=26'), 'bin/node')));
  });
});

it('the sshwire command reads DER', () => {
  consumer.write('key.der', bodyOf(fixture('rsa.spki')));
  expect(consumer.run(installed('sshwire'), 'inspect', 'key.der')).toContain(fixture('rsa.fingerprints').split(' ')[1]);
});

it.each([
  [['workerd', 'worker', 'browser'], []],
  [['workerd', 'node'], ['nodejs_compat']],
])('the smoke suite passes in workerd, bundled with the conditions %j', async (conditions, compatibilityFlags) => {
  consumer.write(
    'worker.js',
    "import { smoke } from './smoke.js'; export default { fetch: async () => new Response(await smoke()) };",
  );
  const script = await minified('worker.js', { platform: 'neutral', conditions });
  consumer.write(
    'ask-worker.js',
    `import { Miniflare } from 'miniflare';
    const worker = new Miniflare(${JSON.stringify({ modules: true, script, compatibilityFlags, compatibilityDate: '2025-01-01', cf: false, host: '127.0.0.1', port: 0 })});
    console.log(await (await worker.dispatchFetch(await worker.ready)).text());
    await worker.dispose();`,
  );
  expect(consumer.run(process.execPath, 'ask-worker.js')).toBe(PASSED);
});

describeWith(['chromium'], 'in Chromium', () => {
  it('the smoke suite passes', async () => {
    const script = await minified('main.js', { platform: 'browser' });
    consumer.write('smoke.html', `<!doctype html><meta charset="utf-8"><script type="module">${script}</script>`);
    const { page } = await openPage();
    const outcome = Promise.any(['console', 'pageerror'].map((event) => page.waitForEvent(event, { timeout: 0 })));
    await page.goto(`file://${join(consumer.folder, 'smoke.html')}`);
    expect(await outcome.then((event) => event.message ?? event.text())).toBe(PASSED);
  });
});
