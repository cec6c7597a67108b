import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { PACKAGES } from '#test/packages';
import { repository } from '#test/tools';
import { consumerWith, PASSED } from './consumer.js';

const SPECIFIERS = PACKAGES.flatMap(({ entries }) => entries.map(({ specifier }) => specifier));
const JSDOM_SET_UP = /```js\n(\/\/ jest\.setup\.js[^`]+)```/.exec(
  readFileSync(join(repository, 'docs/runtimes.md'), 'utf8'),
)[1];

// A CommonJS project, as NestJS makes one.
const consumer = {};
beforeAll(() => {
  Object.assign(
    consumer,
    consumerWith(['jest@30', 'jest-environment-jsdom@30', 'typescript@5', 'oldest-typescript@npm:typescript@5.4']),
  );
  consumer.write('package.json', '{ "private": true }');
  consumer.write(
    'entries.ts',
    SPECIFIERS.map(
      (specifier, index) =>
        `import * as entry${index} from '${specifier}'; console.log(Object.keys(entry${index}).length > 0);`,
    ).join('\n'),
  );
  consumer.write('main.js', "require('./smoke.js').smoke().then(console.log);");
  compile('typescript', 'node16', 'node16');
});

function compile(compiler, module, resolution) {
  const options = [
    '--strict',
    '--target',
    'es2021',
    '--module',
    module,
    '--moduleResolution',
    resolution,
    '--types',
    'node',
  ];
  return consumer.run(process.execPath, `node_modules/${compiler}/bin/tsc`, ...options, 'entries.ts', 'smoke.ts');
}

describe.each(['typescript', 'oldest-typescript'])('%s 5', (compiler) => {
  it.each([
    ['commonjs', 'node10'],
    ['node16', 'node16'],
  ])('compiles every entry point as %s, resolved as %s', (module, resolution) => {
    expect(compile(compiler, module, resolution)).toBe('');
    expect(consumer.run(process.execPath, 'entries.js').split('\n')).toEqual(SPECIFIERS.map(() => 'true'));
    expect(consumer.run(process.execPath, 'main.js')).toBe(PASSED);
  });
});

describe('Jest 30', () => {
  function expectToPass(body, ...options) {
    consumer.write(
      'user.test.js',
      `const { basics, smoke } = require('./smoke.js'); test('it', async () => { ${body} }, 600_000);`,
    );
    const report = consumer.run(
      process.execPath,
      'node_modules/jest/bin/jest.js',
      '--json',
      '--no-cache',
      '--forceExit',
      ...options,
    );
    expect(JSON.parse(report)).toMatchObject({ numPassedTests: 1, success: true });
  }
  const loads = (specifiers) =>
    specifiers.map((specifier) => `expect(require('${specifier}')).not.toEqual({});`).join('');
  const passesSmoke = `expect(await smoke()).toBe('${PASSED}');`;

  it('works with its default settings', () => {
    expectToPass(`${loads(SPECIFIERS)} ${passesSmoke}
      await expect(require('@sshwire/agent/node').connect(__dirname + '/absent')).rejects.toThrow('ENOENT');`);
  });

  it('logs in with ssh2, at both ends', () => {
    expectToPass(`const { authenticate, connect } = require('@sshwire/ssh2');
      const { FIXTURES } = require('./fixtures.js');
      const authorizedKeys = require('@sshwire/trust').parseAuthorizedKeys(FIXTURES['p384.pub']);
      const logins = [];
      const server = new (require('ssh2').Server)({ hostKeys: [FIXTURES.p256] }, (connection) =>
        connection.on('error', () => {}).on('authentication', (context) => {
          if (context.method !== 'publickey') return context.reject();
          logins.push(authenticate(context, { authorizedKeys })?.user);
          context.accept();
        }));
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      const options = { configFile: 'none', port: server.address().port, overrides: { UserKnownHostsFile: 'hosts' } };
      const signers = [require('@sshwire/private-keys').parsePrivateKey(FIXTURES.p384)];
      (await connect('al@127.0.0.1', { ...options, signers, confirmHost: () => true })).end();
      await new Promise((resolve) => server.close(resolve));
      expect(logins).toEqual([undefined, 'al']);`);
  });

  it('reads and verifies in bare jsdom, and names what that lacks', () => {
    expectToPass(
      `${loads(SPECIFIERS.filter((specifier) => specifier !== '@sshwire/ssh2'))}
      expect(await smoke([basics])).toBe('passed 11 checks');
      await expect(smoke()).rejects.toMatchObject({ code: 'unsupported', message: expect.stringContaining('crypto.subtle') });
      expect(() => require('@sshwire/keys').parsePublicKey(Buffer.from('ssh-rsa', 'utf16le'))).toThrow('lacks TextDecoder');`,
      '--env=jsdom',
    );
  });

  it('does everything in jsdom with the set-up from the docs', () => {
    consumer.write(
      'jest.setup.js',
      `${JSDOM_SET_UP} globalThis.TransformStream = require('node:stream/web').TransformStream;`,
    );
    expectToPass(passesSmoke, '--env=jsdom', '--setupFiles=./jest.setup.js');
  });
});
