import { getDiffieHellman } from 'node:crypto';
import { expect, it } from 'vitest';
import { primeOf } from '../src/kex/groups.js';

it.each([
  [2048, 'modp14'],
  [4096, 'modp16'],
  [8192, 'modp18'],
])("the prime of %i bits is OpenSSL's %s", (bits, name) => {
  expect(primeOf(bits).toString(16)).toBe(getDiffieHellman(name).getPrime('hex'));
});
