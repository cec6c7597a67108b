import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { fixture, fixturePath } from '#test/fixtures';
import { binary, CONSUMER_TSCONFIG, PACKAGES } from '#test/packages';
import { scratchPath } from '#test/scratch';
import { user } from '#test/sshd';
import { projectWith, runSlow } from './npm.js';

export const PASSED = 'passed 32 checks';
export const VISITED = 'true,true,true';
export const PUBLISHED = [...PACKAGES.map(({ name }) => name), 'cli'];

export function tarballOf(name) {
  const packed = inject('packed');
  return join(
    packed,
    readdirSync(packed).find((file) => file.startsWith(`sshwire-${name}-`)),
  );
}

/** A project with all the tarballs installed. `smoke.js` is the compiled suite, and `main.js` prints its outcome. */
export function consumerWith(tools = []) {
  return withSmokeSuite(projectWith([...PUBLISHED.map(tarballOf), '@types/node@20', ...tools]));
}

export function withSmokeSuite(folder) {
  const fixtures = Object.fromEntries(readdirSync(fixturePath('')).map((name) => [name, fixture(name)]));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('fixtures.ts', `export const FIXTURES = ${JSON.stringify(fixtures)};`);
  write('tsconfig.json', CONSUMER_TSCONFIG);
  write('main.js', "import { smoke } from './smoke.js'; console.log(await smoke());");
  copyFileSync(join(import.meta.dirname, 'smoke.ts'), join(folder, 'smoke.ts'));
  runSlow(binary('tsc'), [], folder);
  return { folder, write, run: (command, ...args) => runSlow(command, args, folder).trim() };
}

/** Adds `visit-main.js`, which uses the client on this sshd. It returns what that logs in with. */
export function withVisit({ folder, write }, sshd) {
  sshd.trust({ keys: fixture('ed25519.pub') });
  const fingerprint = /SHA256:\S+/.exec(fixture('p256.fingerprints'))[0];
  const login = { user, port: sshd.port, key: fixture('ed25519'), fingerprint, remoteFile: scratchPath() };
  copyFileSync(join(import.meta.dirname, 'visit.mjs'), join(folder, 'visit.mjs'));
  write(
    'visit-main.js',
    `import { connect } from 'node:net';
    import { visit } from './visit.mjs';
    console.log(await visit(() => connect(${sshd.port}, '127.0.0.1'), ${JSON.stringify(login)}));`,
  );
  return login;
}
