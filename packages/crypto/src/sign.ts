import { SshwireError } from '@sshwire/wire';
import { bitLength } from '@sshwire/wire/bytes';
import * as backend from '#backend';
import { unavailable } from './platform-errors.js';
import type { CurveName, DsaParameters, EdwardsName, RsaHash, RsaPrivate, Sign } from './types.js';
import { DSA_ORDER_BITS, isUsableRsaKey } from './verify.js';

/** RSASSA-PKCS1-v1_5, by the platform. */
export function rsaSigner(key: RsaPrivate, hash: RsaHash): Sign {
  return lazily('RSA', () => {
    if (isUsableRsaKey(key)) return backend.rsaSigner(key, hash);
    throw new SshwireError('unsupported', 'this RSA key has an exponent that no verifier accepts');
  });
}

/** DSA with SHA-1, by the platform. Only Node has it, and only for a q of 160 bits. */
export function dsaSigner(parameters: DsaParameters, x: Uint8Array): Sign {
  return lazily('DSA', () => {
    if (bitLength(parameters.q) === DSA_ORDER_BITS) return backend.dsaSigner(parameters, x);
    throw new SshwireError('unsupported', `a DSA key signs for SSH only if its q has ${DSA_ORDER_BITS} bits`);
  });
}

/** ECDSA with the curve's own hash. */
export function ecdsaSigner(curve: CurveName, scalar: Uint8Array, point: Uint8Array): Sign {
  return lazily(curve, () => backend.ecdsaSigner(curve, scalar, point));
}

/** RFC 8032 with an empty context. */
export function eddsaSigner(curve: EdwardsName, seed: Uint8Array): Sign {
  return lazily(curve, () => backend.eddsaSigner(curve, seed));
}

/** The platform imports the key once, when it first signs. */
function lazily(name: string, prepare: () => Sign): Sign {
  let sign: Sign | undefined;
  return async (data) => {
    try {
      sign ??= prepare();
      return await sign(data);
    } catch (cause) {
      throw unavailable(name, cause);
    }
  };
}
