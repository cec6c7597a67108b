import {
  ALGORITHM_OIDS,
  type CurveName,
  curveParametersCodec,
  ecdsaKeyInfo,
  ecdsaPublicPoint,
  ecdsaSigner,
  ecPrivateKeyCodec,
  randomScalar,
  uncompressPoint,
} from '@sshwire/crypto';
import type { EcdsaKey } from '@sshwire/keys';
import {
  binary,
  type Codec,
  decode,
  type Infer,
  SshwireError,
  sshText,
  struct,
  transform,
  unsignedMpint,
} from '@sshwire/wire';
import { equalBytes, padStart } from '@sshwire/wire/bytes';
import type { Pair, SecretType } from './secret-type.js';

interface EcdsaSecret {
  readonly d: Uint8Array;
}

const TYPES = {
  'P-256': 'ecdsa-sha2-nistp256',
  'P-384': 'ecdsa-sha2-nistp384',
  'P-521': 'ecdsa-sha2-nistp521',
} as const;

const dropbearFields = struct({ curve: sshText, point: binary, scalar: unsignedMpint });

export const ecdsaP256: SecretType<EcdsaKey, EcdsaSecret> = ecdsa('P-256');
export const ecdsaP384: SecretType<EcdsaKey, EcdsaSecret> = ecdsa('P-384');
export const ecdsaP521: SecretType<EcdsaKey, EcdsaSecret> = ecdsa('P-521');

function ecdsa(curve: CurveName): SecretType<EcdsaKey, EcdsaSecret> {
  return {
    name: TYPES[curve],
    secretFields,
    ppkFields: secretFields,
    isMatch: ({ key, secret }) => equalBytes(ecdsaPublicPoint(curve, secret.d), key.point),
    signer: ({ key, secret }) => ecdsaSigner(curve, secret.d, key.point),
    generate: async () => pairOf({ version: 1, curve, scalar: randomScalar(curve), point: undefined }),
    dropbear(reader) {
      const { point, scalar } = dropbearFields.read(reader);
      return pairOf({ version: 1, curve, scalar, point });
    },
    pkcs8: {
      oid: ALGORITHM_OIDS.EC,
      read({ parameters, key, publicKey }) {
        const inner = decode(ecPrivateKeyCodec, key);
        return pairOf({ ...inner, curve: decode(curveParametersCodec, parameters), point: inner.point ?? publicKey });
      },
      write: ({ key, secret }) => ecdsaKeyInfo(curve, secret.d, key.point),
    },
    pem: {
      label: 'EC PRIVATE KEY',
      codec: transform(ecPrivateKeyCodec, pairOf, ({ key, secret }) => ({
        version: 1,
        scalar: secret.d,
        curve,
        point: key.point,
      })),
    },
    jwk: { read: (_, member) => ({ d: member('d') }), write: ({ secret }) => ({ d: secret.d }) },
  };
}

/** Writers drop or add leading zeros; everything else wants the curve's full width. */
function secretFields({ point }: EcdsaKey): Codec<EcdsaSecret> {
  const widen = (scalar: Uint8Array): Uint8Array => padStart(scalar, (point.length - 1) / 2);
  return struct({ d: transform(unsignedMpint, widen, (scalar) => scalar) });
}

function pairOf({ curve, scalar, point }: Infer<typeof ecPrivateKeyCodec>): Pair<EcdsaKey, EcdsaSecret> {
  if (!curve) throw new SshwireError('malformed', 'the EC private key does not say which curve it is on');
  const publicPoint = point ? uncompressPoint(curve, point) : ecdsaPublicPoint(curve, scalar);
  return { key: { type: TYPES[curve], curve, point: publicPoint }, secret: { d: scalar } };
}
