import type { Contents } from '../found.js';

const CONTENTS: readonly (readonly [label: RegExp, holds: Contents])[] = [
  [/^SSH SIGNATURE$/, 'signature'],
  [/^SSH KRL$/, 'krl'],
  [/^SSH1 PRIVATE KEY$/, 'ssh1'],
  [/^PGP /, 'pgp'],
  [/PRIVATE KEY$/, 'private-key'],
  [/PUBLIC KEY$/, 'public-key'],
  [/PKCS12/, 'pkcs12'],
  [/CERTIFICATE|X509|PKCS7/, 'x509'],
];

export function contentsOfLabel(label: string): Contents {
  return CONTENTS.find(([pattern]) => pattern.test(label))?.[1] ?? 'other';
}
