import { ecdsaVerifier } from '@sshwire/crypto';
import { decode, encode, struct, unsignedMpint } from '@sshwire/wire';
import { concatBytes, padStart } from '@sshwire/wire/bytes';
import type { EcdsaKey } from '../types/ecdsa.js';
import type { Scheme } from './scheme.js';

/** RFC 5656 §3.1.2. */
const blobCodec = /* @__PURE__ */ struct({ r: unsignedMpint, s: unsignedMpint });

export const ecdsaScheme: Scheme<Pick<EcdsaKey, 'curve' | 'point'>> = {
  prepare({ curve, point }) {
    const verify = ecdsaVerifier(curve, point);
    const size = (point.length - 1) / 2;
    return (data, { blob }) => {
      const { r, s } = decode(blobCodec, blob);
      return verify(data, concatBytes(padStart(r, size), padStart(s, size)));
    };
  },
  toBlob: (raw) => encode(blobCodec, { r: raw.subarray(0, raw.length / 2), s: raw.subarray(raw.length / 2) }),
};
