import {
  ALGORITHM_OIDS,
  type CurveName,
  coordinatesOf,
  curveParametersCodec,
  isOnCurve,
  pointFrom,
  uncompressPoint,
} from '@sshwire/crypto';
import { type Codec, decode, encode, label, SshwireError, transform } from '@sshwire/wire';
import { equalBytes, isBytes } from '@sshwire/wire/bytes';
import { ownedBinary, tagged } from '@sshwire/wire/support';
import type { KeyNotes, KeyType } from './key-type.js';

/** RFC 5656 §3.1. */
export interface EcdsaKey extends KeyNotes {
  readonly type: 'ecdsa-sha2-nistp256' | 'ecdsa-sha2-nistp384' | 'ecdsa-sha2-nistp521';
  readonly curve: CurveName;
  /** Uncompressed: 04, x, y. */
  readonly point: Uint8Array;
}

export const ecdsaP256: KeyType<EcdsaKey> = ecdsa('ecdsa-sha2-nistp256', 'P-256', 256);
export const ecdsaP384: KeyType<EcdsaKey> = ecdsa('ecdsa-sha2-nistp384', 'P-384', 384);
export const ecdsaP521: KeyType<EcdsaKey> = ecdsa('ecdsa-sha2-nistp521', 'P-521', 521);

/** The curve's SSH name, which must be this curve's, then a point on it. */
export function curveFields(curve: CurveName): { curve: Codec<CurveName>; point: Codec<Uint8Array> } {
  const sshName = curve.replace('P-', 'nistp');
  return {
    curve: transform(
      label([sshName]),
      () => curve,
      (given) => (given === curve ? sshName : given),
    ),
    point: pointOn(curve),
  };
}

/** A key is often written just after it was read, for its fingerprint. The same bytes then need no second check. */
function pointOn(curve: CurveName): Codec<Uint8Array> {
  let lastRead: Uint8Array | undefined;
  function requireOnCurve(point: Uint8Array): Uint8Array {
    if (isBytes(point) && isOnCurve(curve, point)) return point;
    throw new SshwireError('malformed', `the key is not an uncompressed point on the curve ${curve}`);
  }
  return transform(
    ownedBinary,
    (point) => {
      requireOnCurve(point);
      lastRead ??= new Uint8Array(point.length);
      lastRead.set(point);
      return point;
    },
    (point) => (lastRead && isBytes(point) && equalBytes(point, lastRead) ? point : requireOnCurve(point)),
  );
}

function ecdsa(type: EcdsaKey['type'], curve: CurveName, bits: number): KeyType<EcdsaKey> {
  return {
    name: type,
    label: 'ECDSA',
    fields: tagged(type, curveFields(curve)),
    bits: () => bits,
    spki: {
      oid: ALGORITHM_OIDS.EC,
      read: ({ parameters, key }) =>
        decode(curveParametersCodec, parameters) === curve
          ? { type, curve, point: uncompressPoint(curve, key) }
          : undefined,
      write: (key) => ({ parameters: encode(curveParametersCodec, curve), key: key.point }),
    },
    jwk: {
      kty: 'EC',
      crv: curve,
      read: (member) => ({ type, curve, point: pointFrom(curve, member('x'), member('y')) }),
      write: (key) => coordinatesOf(key.point),
    },
  };
}
