import { join } from 'node:path';
import { argon2d, argon2i, argon2id } from '@noble/hashes/argon2.js';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { bytesOf, toHex } from '#test/bytes';
import { describeWith, run } from '#test/tools';
import { BINARY } from '../src/kdf/argon2/compress-binary.js';
import { prepareArgon2 } from '../src/kdf/argon2/derive.js';
import { argon2 } from '../src/kdf/memory-hard.js';

const BY_TYPE = [argon2d, argon2i, argon2id];
const salt = bytesOf('somesalt');

it('agrees with @noble/hashes on every type, shape and length', async () => {
  const cases = fc.record({
    type: fc.integer({ min: 0, max: 2 }),
    spare: fc.oneof(fc.nat(40), fc.integer({ min: 500, max: 1300 })),
    passes: fc.integer({ min: 1, max: 3 }),
    parallelism: fc.integer({ min: 1, max: 4 }),
    salt: fc.uint8Array({ minLength: 8, maxLength: 40 }),
    length: fc.constantFrom(4, 32, 64, 65, 80, 96, 97, 200),
    passphrase: fc.uint8Array({ maxLength: 200, size: 'max' }),
  });
  const property = fc.asyncProperty(cases, async ({ spare, passphrase, ...given }) => {
    const memory = 8 * given.parallelism + spare;
    const work = await prepareArgon2(passphrase, { ...given, memory });
    let step = work.next();
    while (!step.done) step = work.next();
    const costs = { m: memory, t: given.passes, p: given.parallelism, dkLen: given.length };
    expect(toHex(step.value)).toBe(toHex(BY_TYPE[given.type](passphrase, given.salt, costs)));
  });
  await fc.assert(property, { numRuns: 80, seed: 9106 });
});

it.each([
  ['missing', undefined],
  ['out of memory', { compile: WebAssembly.compile, Memory: () => {} }],
])('gives the same key where WebAssembly is %s', async (_, standIn) => {
  const derive = (options = {}) =>
    argon2({ name: 'Argon2id', memory: 64, passes: 2, parallelism: 1, salt }, 80).derive(bytesOf('password'), options);
  const expected = await derive();
  vi.stubGlobal('WebAssembly', standIn);
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(await derive()).toEqual(expected);
  await expect(derive({ onProgress: () => JSON.parse('') })).rejects.toThrow(SyntaxError);
});

describeWith(['wat2wasm'], 'the binary', () => {
  it('is what its source assembles to', () => {
    const source = join(import.meta.dirname, '../src/kdf/argon2/compress.wat');
    expect(BINARY).toBe(run('wat2wasm', [source, '--output=-'], { encoding: 'base64' }));
  });
});
