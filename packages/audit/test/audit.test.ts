import { generateKeyPairSync } from 'node:crypto';
import { invert } from '@noble/curves/abstract/modular.js';
import { ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519.js';
import { auditKey, findSharedFactors } from '@sshwire/audit';
import { parseCertificate } from '@sshwire/certs';
import { fingerprint, parsePublicKey } from '@sshwire/keys';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { closePrimesKey, prime, rocaKey, rsaKey } from '#test/weak-keys';

const codesOf = (key, options) => auditKey(key, options).map(({ code }) => code);
const keyOf = (name) => parsePublicKey(fixture(`${name}.pub`));
const [p, q] = [prime(1024), prime(1024)];
const gcd = (left, right) => (right ? gcd(right, left % right) : left);

it('raises no alarm for sound keys', () => {
  const primes = Array.from({ length: 8 }, () => prime(1024));
  const fresh = Array.from({ length: 50 }, () =>
    parsePublicKey(generateKeyPairSync('ed25519').publicKey.export({ format: 'pem', type: 'spki' })),
  );
  const keys = [
    ...['ed25519', 'rsa', 'p256', 'p384', 'p521', 'ed448'].map(keyOf),
    ...primes.flatMap((left, index) => primes.slice(0, index).map((right) => rsaKey(left * right))),
    ...[3n, 35n, 37n, prime(2040)].map((e) => rsaKey(p * q, e)),
    ...fresh,
  ];
  expect(keys.flatMap((key) => codesOf(key))).toEqual([]);
});

it.each([
  ['dsa', 'high', () => keyOf('dsa')],
  ['short-key', 'high', () => rsaKey(prime(512) * prime(512))],
  ['short-key', 'critical', () => rsaKey(prime(384) * prime(384))],
  ['bad-exponent', 'critical', () => rsaKey(p * q, 1n)],
  ['bad-exponent', 'critical', () => rsaKey(p * q, 65_536n)],
  ['small-factor', 'critical', () => rsaKey(p * q * 2n)],
  ['small-factor', 'critical', () => rsaKey(p * q * 65_521n)],
  ['close-primes', 'critical', () => rsaKey(p * p)],
  ['close-primes', 'critical', () => closePrimesKey(2n)],
  // a − √n is about gap² / 8√n: between 32 and 64 steps.
  ['close-primes', 'critical', () => closePrimesKey(2n ** 516n)],
  ['roca', 'critical', () => rocaKey(2048, 126)],
])('finds %s, which is %s', (code, severity, make) => {
  const [weakness, ...others] = auditKey(make());
  expect([weakness, others]).toEqual([{ code, severity, message: expect.stringContaining('Make a new key') }, []]);
  expect(weakness.message).not.toMatch(/\d{6}/);
});

it.each([
  [512, 39],
  [960, 39],
  [992, 71],
  [1952, 71],
  [1984, 126],
])('finds ROCA at %i bits', (bits, count) => {
  expect(codesOf(rocaKey(bits, count))).toContain('roca');
});

it.each([4, 17, 200, 490])('finds a private exponent of %i bits, modulo φ or λ', (bits) => {
  const phi = (p - 1n) * (q - 1n);
  let d = prime(bits);
  while (phi % d === 0n) d = prime(bits + 2);
  for (const modulus of [phi, phi / 2n, ...(bits > 4 ? [phi / gcd(p - 1n, q - 1n)] : [])])
    expect(codesOf(rsaKey(p * q, invert(d, modulus)))).toEqual(['small-private-exponent']);
});

it('finds every Ed25519 point of small order, also unreduced and in a security key', () => {
  const unreduced = [`ed${'ff'.repeat(30)}7f`, `ee${'ff'.repeat(30)}7f`, `01${'00'.repeat(30)}80`];
  for (const hex of [...ED25519_TORSION_SUBGROUP, ...unreduced]) {
    const point = new Uint8Array(Buffer.from(hex, 'hex'));
    expect(codesOf({ type: 'ssh-ed25519', point })).toEqual(['small-order-point']);
    expect(codesOf({ type: 'sk-ssh-ed25519@openssh.com', point, application: 'ssh:' })).toEqual(['small-order-point']);
  }
});

it('takes a minimum size, and a blocklist in each form', () => {
  const key = keyOf('ed25519');
  expect(codesOf(keyOf('rsa'), { minRsaBits: 3072 })).toEqual(['short-key']);
  for (const blocklist of [[key], [fingerprint(key)], new Set([fingerprint(key)]), ({ type }) => type === key.type])
    expect([codesOf(key, { blocklist }), codesOf(keyOf('rsa'), { blocklist })]).toEqual([['blocklisted'], []]);
});

it('refuses what it could not audit, and options that would be ignored', () => {
  const key = keyOf('ed25519');
  expect(codeOf(() => auditKey(parseCertificate(fixture('dsa-cert.pub'))))).toBe('wrong-kind');
  expect(codeOf(() => auditKey(fixture('dsa.pub')))).toBe('invalid-argument');
  const blocklists = [
    fingerprint(key),
    [fixture('ed25519.pub')],
    new Set([key]),
    new Set([fingerprint(keyOf('rsa')), `${fingerprint(key)}\r`]),
    new WeakSet(),
    async () => true,
    Promise.resolve([]),
  ];
  for (const options of [
    { blacklist: [key] },
    { blockList: [key] },
    { minBits: 4096 },
    { requiredRsaSize: 4096 },
    { blockedFingerprints: [fingerprint(key)] },
    [fingerprint(key)],
    { minRsaBits: '4096' },
    ...blocklists.map((blocklist) => ({ blocklist })),
  ])
    expect(codeOf(() => auditKey(key, options))).toBe('invalid-argument');
});

it('never throws for numbers that a key can hold', () => {
  const number = fc.oneof(fc.bigInt(1n, 300n), fc.bigInt(1n, 2n ** 600n));
  fc.assert(
    fc.property(number, number, (n, e) => codesOf(rsaKey(n, e)).includes('short-key')),
    { seed: 1 },
  );
});

describe('findSharedFactors', () => {
  const primes = Array.from({ length: 40 }, () => prime(64));

  it('agrees with comparing every pair', async () => {
    const index = fc.nat(primes.length - 1);
    const property = fc.asyncProperty(fc.array(fc.tuple(index, index), { maxLength: 20 }), async (pairs) => {
      const moduli = pairs.map(([left, right]) => primes[left] * primes[right]);
      const expected = moduli.flatMap((n, at) => (moduli.some((other) => other !== n && gcd(n, other) > 1n) ? at : []));
      expect((await findSharedFactors(moduli.map((n) => rsaKey(n)))).map((item) => item.index)).toEqual(expected);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('passes over other types and repeats, and gives no prime away', async () => {
    const keys = [keyOf('ed25519'), rsaKey(p * q), keyOf('rsa'), keyOf('rsa'), rsaKey(p * prime(1024))];
    const item = (index) => ({
      code: 'shared-factor',
      severity: 'critical',
      message: expect.not.stringMatching(/\d/),
      index,
      key: keys[index],
    });
    expect(await findSharedFactors(keys)).toEqual([item(1), item(4)]);
    expect(await findSharedFactors([rsaKey(p * q), rsaKey(p * q, 3n)])).toHaveLength(2);
  });

  it('reports progress up to 1, and can be aborted', async () => {
    const [keys, fractions, controller] = [primes.map((each) => rsaKey(each)), [], new AbortController()];
    await findSharedFactors(keys, { onProgress: (fraction) => fractions.push(fraction) });
    expect([fractions[0], fractions.at(-1), fractions]).toEqual([
      0,
      1,
      fractions.toSorted((left, right) => left - right),
    ]);
    const options = { signal: controller.signal, onProgress: (fraction) => fraction > 0.5 && controller.abort() };
    await expect(findSharedFactors(keys, options)).rejects.toMatchObject({ code: 'aborted' });
  });
});
