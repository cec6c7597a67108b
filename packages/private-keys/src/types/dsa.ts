import {
  ALGORITHM_OIDS,
  type DsaParameters,
  dsaKeyInfo,
  dsaParametersCodec,
  dsaPublicValue,
  dsaSigner,
} from '@sshwire/crypto';
import type { DsaKey } from '@sshwire/keys';
import { decode, struct, transform, unsignedMpint } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { integer, sequence, smallInteger } from '@sshwire/wire/der';
import type { Pair, SecretType } from './secret-type.js';

interface DsaSecret {
  readonly x: Uint8Array;
}

const secretFields = struct({ x: unsignedMpint });
const dropbearFields = struct({
  p: unsignedMpint,
  q: unsignedMpint,
  g: unsignedMpint,
  y: unsignedMpint,
  x: unsignedMpint,
});

/** OpenSSL's own layout; no standard has it. */
const pemLayout = sequence(
  struct({ version: smallInteger, p: integer, q: integer, g: integer, y: integer, x: integer }),
);

export const dsa: SecretType<DsaKey, DsaSecret> = {
  name: 'ssh-dss',
  secretFields: () => secretFields,
  ppkFields: () => secretFields,
  isMatch: ({ key, secret }) => equalBytes(dsaPublicValue(key, secret.x), key.y),
  signer: ({ key, secret }) => dsaSigner(key, secret.x),
  dropbear: (reader) => dsaPair(dropbearFields.read(reader)),
  pkcs8: {
    oid: ALGORITHM_OIDS.DSA,
    read: ({ parameters, key }) => dsaPair({ ...decode(dsaParametersCodec, parameters), x: decode(integer, key) }),
    write: ({ key, secret }) => dsaKeyInfo(key, secret.x),
  },
  pem: {
    label: 'DSA PRIVATE KEY',
    codec: transform(pemLayout, dsaPair, ({ key, secret }) => ({ version: 0, ...key, ...secret })),
  },
};

/** PKCS#8 has no y, and some other writers leave it zero. */
export function dsaPair({
  p,
  q,
  g,
  y,
  x,
}: DsaParameters & DsaSecret & { readonly y?: Uint8Array }): Pair<DsaKey, DsaSecret> {
  return { key: { type: 'ssh-dss', p, q, g, y: y?.length ? y : dsaPublicValue({ p, q, g }, x) }, secret: { x } };
}
