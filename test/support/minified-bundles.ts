import { join } from 'node:path';
import { build } from 'esbuild';

// These know their own place or hold state, and use no sshwire package.
const KEPT_APART = /^(?:#test|\.)\/(tools|fixtures|scratch|ssh2-server)(?:\.js)?$/;

/** Replaces each test file by a minified, tree-shaken bundle of it and the packages that are installed in `project`. */
export function minifiedBundles(project, backend) {
  const installedPackages = {
    name: 'installed-packages',
    setup({ onResolve, resolve }) {
      onResolve({ filter: KEPT_APART }, ({ path }) => ({ path: path.replace(KEPT_APART, '#test/$1'), external: true }));
      onResolve({ filter: /^#test\// }, ({ path }) => ({
        path: join(import.meta.dirname, `${path.slice('#test/'.length)}.ts`),
      }));
      onResolve({ filter: /^@sshwire\// }, ({ path, kind, resolveDir }) =>
        resolveDir.startsWith(project) ? undefined : resolve(path, { kind, resolveDir: project }),
      );
    },
  };
  return {
    name: 'sshwire-minified-bundles',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith('.test.ts')) return undefined;
      const { outputFiles, metafile } = await build({
        entryPoints: [id],
        bundle: true,
        minify: true,
        format: 'esm',
        platform: 'node',
        conditions: backend === 'portable' ? ['browser'] : [],
        external: ['vitest', 'fast-check', 'ssh2', 'node-ssh', 'ssh2-sftp-client'],
        plugins: [installedPackages],
        metafile: true,
        write: false,
      });
      const source = Object.keys(metafile.inputs).find((file) => /^packages\/[^/]+\/(?:src|dist)\//.test(file));
      if (source) throw new Error(`${id} uses ${source}; such a test belongs in internals.test.ts`);
      return outputFiles[0].text;
    },
  };
}
