import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { PACKAGES } from '#test/packages';

/** Bundles for a browser. Anything of Node's would fail to resolve. */
async function bundle(name, contents) {
  const resolveDir = PACKAGES.find((entry) => entry.name === name).folder;
  const { outputFiles, metafile, warnings } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    legalComments: 'none',
    write: false,
    metafile: true,
  });
  expect(warnings).toEqual([]);
  const files = Object.entries(Object.values(metafile.outputs)[0].inputs).flatMap(([file, { bytesInOutput }]) =>
    bytesInOutput > 0 ? file : [],
  );
  return { text: outputFiles[0].text, size: gzipSync(outputFiles[0].contents).length, files };
}

it.each(PACKAGES.filter(({ name }) => name !== 'ssh2'))(
  '@sshwire/$name bundles for the browser with no polyfill',
  async ({ name, entries }) => {
    const portable = entries.filter(({ specifier }) => !specifier.endsWith('/node'));
    const { text } = await bundle(
      name,
      portable.map(({ specifier }, index) => `export * as entry${index} from '${specifier}';`).join('\n'),
    );
    expect(text).not.toMatch(/\bBuffer\.|\bprocess\.|\brequire\(|\beval\(/);
  },
);

it('the main entry of @sshwire/wire is at most 6 kB', async () => {
  expect((await bundle('wire', "export * from '@sshwire/wire'")).size).toBeLessThanOrEqual(6000);
});

it('parsePublicKey with fingerprint is at most 25 kB, with no curve or cipher code', async () => {
  const { size, files } = await bundle('keys', "export { fingerprint, parsePublicKey } from '@sshwire/keys'");
  expect(files.filter((file) => /@noble\/(?!hashes)/.test(file))).toEqual([]);
  expect(size).toBeLessThanOrEqual(25_000);
});
