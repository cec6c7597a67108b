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

it.each(PACKAGES.filter(({ name }) => !['connect', 'ssh2'].includes(name)))(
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

it('parsePublicKey with fingerprint is at most 26 kB, with no curve or cipher code', async () => {
  const { size, files } = await bundle('keys', "export { fingerprint, parsePublicKey } from '@sshwire/keys'");
  expect(files.filter((file) => /@noble\/(?!hashes)/.test(file))).toEqual([]);
  expect(size).toBeLessThanOrEqual(26_000);
});

const NO_CRYPTOGRAPHY = /@noble\//;
const ONLY_HASHES = /@noble\/(?!hashes)/;

it.each([
  ['Reading and writing PEM', 5000, 'text', 'parsePem, formatPem', NO_CRYPTOGRAPHY],
  ['A key line and its fingerprint', 16_000, 'keys', 'parsePublicKeyLine, fingerprint', ONLY_HASHES],
  ['Reading agent responses', 16_000, 'agent', 'responseCodec', NO_CRYPTOGRAPHY],
  [
    'The whole of the agent messages',
    20_000,
    'agent/messages',
    'requestCodec, responseCodec, encodeFrame, readFrames',
    NO_CRYPTOGRAPHY,
  ],
  ['Resolving an ssh_config', 25_000, 'config', 'parseSshConfig, resolveHost', /packages\/(?:keys|certs|crypto)\//],
  [
    "Verifying a certificate's line",
    54_000,
    'certs',
    'parseCertificateLine, verifyCertificate',
    /text\/dist\/modules\/read\/undo/,
  ],
  ['An SFTP client', 14_000, 'sftp', 'openSftp', NO_CRYPTOGRAPHY],
  ['An SSH client', 82_000, 'client', 'openClient', /text\/dist\/modules\/read\/undo|packages\/private-keys/],
])('%s takes at most %i bytes', async (_, limit, entry, names, unwanted) => {
  const { size, files } = await bundle(entry.split('/')[0], `export { ${names} } from '@sshwire/${entry}'`);
  expect(files.filter((file) => unwanted.test(file))).toEqual([]);
  expect(size).toBeLessThanOrEqual(limit);
});

it.each([
  ['text', 'encodeBase64'],
  ['crypto', 'randomBytes'],
  ['keys', 'certificateTypeOf'],
  ['certs', 'toDate'],
  ['private-keys', 'keptKdf'],
  ['trust', 'formatKrl'],
  ['sshsig', 'formatMessageSignature'],
  ['agent', 'readFrames'],
  ['inspect', 'summarize'],
])('a small export of @sshwire/%s, %s, brings in no cryptography', async (name, exported) => {
  const { size, files } = await bundle(name, `export { ${exported} } from '@sshwire/${name}'`);
  expect(files.filter((file) => NO_CRYPTOGRAPHY.test(file))).toEqual([]);
  expect(size).toBeLessThan(12_000);
});

it('@sshwire/config installs neither curves nor post-quantum cryptography', () => {
  const installs = (name) =>
    Object.keys(PACKAGES.find(({ manifest }) => manifest.name === name)?.manifest.dependencies ?? {}).flatMap(
      (dependency) => [dependency, ...installs(dependency)],
    );
  expect(new Set(installs('@sshwire/config'))).toEqual(new Set(['@noble/hashes', '@sshwire/text', '@sshwire/wire']));
});
