import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { run } from '#test/tools';

/** For commands that talk to the registry, which cannot answer while this process waits. */
export const runBeside = (command, args, cwd) =>
  promisify(execFile)(command, args, { cwd, env: { ...process.env, HOME: process.env.SSHWIRE_REAL_HOME } });

/** Just enough of an npm registry, on loopback, to install from. */
export async function startRegistry() {
  const [packuments, tarballs] = [new Map(), new Map()];
  const server = createServer(({ url }, response) => {
    const path = decodeURIComponent(url.slice(1));
    const body = tarballs.get(path) ?? JSON.stringify(packuments.get(path));
    response.writeHead(body ? 200 : 404).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `http://127.0.0.1:${server.address().port}/`;
  return {
    npmrc: `@sshwire:registry=${address}\n`,
    /** Returns the tarball's manifest. As on npm, a version cannot be replaced. */
    add(file) {
      const manifest = JSON.parse(run('tar', ['-xOf', file, 'package/package.json']));
      const { name, version } = manifest;
      const path = `${name}/-/${name.split('/')[1]}-${version}.tgz`;
      if (tarballs.has(path)) return manifest;
      tarballs.set(path, readFileSync(file));
      const versions = {
        ...packuments.get(name)?.versions,
        [version]: { ...manifest, dist: { tarball: address + path } },
      };
      packuments.set(name, { name, versions, 'dist-tags': { latest: version } });
      return manifest;
    },
    close: () => server.close().closeAllConnections(),
  };
}
