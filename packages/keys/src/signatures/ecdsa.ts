import { ecdsaVerifier } from '@sshwire/crypto';
import { type Codec, decode, encode, SshwireError, struct, unsignedMpint } from '@sshwire/wire';
import { concatBytes, padStart } from '@sshwire/wire/bytes';
import { integer, sequence } from '@sshwire/wire/der';
import { attempt } from '@sshwire/wire/support';
import type { EcdsaKey } from '../types/ecdsa.js';
import type { Scheme, SignatureCheck, SignatureHash } from './scheme.js';

type Point = Pick<EcdsaKey, 'curve' | 'point'>;
type Pair = Codec<{ readonly r: Uint8Array; readonly s: Uint8Array }>;

/** RFC 5656 §3.1.2. */
export const ecdsaBlobCodec: Pair = /* @__PURE__ */ struct({ r: unsignedMpint, s: unsignedMpint });

/** RFC 3279 §2.2.3, as key services and authenticators answer. */
export const ecdsaDerCodec: Pair = /* @__PURE__ */ sequence(/* @__PURE__ */ struct({ r: integer, s: integer }));

const DER_SEQUENCE = 0x30;

export const ecdsaScheme: Scheme<Point> = {
  prepare: ecdsaCheck,
  toBlob(raw, key, data) {
    const der = raw[0] === DER_SEQUENCE ? attempt(() => decode(ecdsaDerCodec, raw)) : undefined;
    if (der && !(der instanceof SshwireError)) {
      const blob = encode(ecdsaBlobCodec, der);
      // At the length of r ‖ s, these bytes may be either. Only the key can tell.
      if (raw.length !== key.point.length - 1 || ecdsaCheck(key)(data, { algorithm: '', blob })) return blob;
    }
    return encode(ecdsaBlobCodec, { r: raw.subarray(0, raw.length / 2), s: raw.subarray(raw.length / 2) });
  },
};

export function ecdsaCheck({ curve, point }: Point, hash?: SignatureHash): SignatureCheck {
  const verify = ecdsaVerifier(curve, point, hash);
  const size = (point.length - 1) / 2;
  return (data, { blob }) => {
    const { r, s } = decode(ecdsaBlobCodec, blob);
    return verify(data, concatBytes(padStart(r, size), padStart(s, size)));
  };
}
