import { inspect, summarize } from '@sshwire/inspect';
import { expect, it } from 'vitest';
import { blobOf, bodyOf, flipped, toHex } from '#test/bytes';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';

const fingerprintOf = (name) => fixture(`${name}.fingerprints`).split(' ')[1];

it.each([
  ['rsa.pub', 'openssh'],
  ['rsa.rfc4716', 'rfc4716'],
  ['rsa.pkcs1', 'pkcs1'],
  ['rsa.spki', 'spki'],
])('names the format of %s', (file, format) => {
  expect(inspect(fixture(file))).toMatchObject([
    { kind: 'public-key', format, type: 'ssh-rsa', bits: 2048, fingerprint: fingerprintOf('rsa') },
  ]);
});

it('describes a certificate as data that survives JSON', () => {
  const findings = inspect(fixture('p256-cert.pub'), { explain: true, randomart: true });
  expect(JSON.parse(JSON.stringify(findings))).toEqual(findings);
  expect(findings).toMatchObject([
    { kind: 'certificate', serial: '18446744073709551615', fingerprint: fingerprintOf('p256'), signatureValid: true },
  ]);
  expect(summarize(findings[0]).rows).toContainEqual({
    name: 'Valid',
    values: ['from 2025-01-01T00:00:00Z until 2100-01-01T00:00:00Z'],
  });
});

it.each([
  [fixture('ed25519-cert.pub'), '2100-01-01', /expired at 2100/],
  [fixture('ed25519-cert.pub'), '2024-12-31', /not valid until 2025/],
  [flipped(blobOf(fixture('ed25519-cert.pub')), -9), '2030-01-01', /signature does not match/],
  [fixture('dsa.pub'), '2030-01-01', /weak/],
])('%#: warns', (input, now, warning) => {
  expect(inspect(input, { now: new Date(now) })[0].warnings).toContainEqual(expect.stringMatching(warning));
});

it.each([
  ['rsa-cert.pub', blobOf],
  ['p384.pub', blobOf],
  ['dsa.spki', bodyOf],
  ['rsa.pkcs1', bodyOf],
])('explains every byte of %s once', (file, bytesIn) => {
  const [{ fields }] = inspect(fixture(file), { explain: true });
  expect(fields.map(({ hex }) => hex).join('')).toBe(toHex(bytesIn(fixture(file))));
});

it('reports a bad line in its place, and throws if nothing can be read', () => {
  const cut = `${fixture('rsa.pub').slice(0, 100)}\n`;
  expect(inspect(cut + fixture('ed25519.pub'))).toMatchObject([
    { kind: 'error', code: 'truncated', line: 1 },
    { line: 2 },
  ]);
  expect(codeOf(() => inspect(cut))).toBe('truncated');
  expect(codeOf(() => inspect(fixture('x509.pem')))).toBe('wrong-kind');
});
