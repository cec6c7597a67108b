import type { Verifier } from './types.js';

/** Libraries throw for a point or number out of range. To a caller that is one more invalid signature. */
export function falseOnError(verify: Verifier): Verifier {
  return (data, signature) => {
    try {
      return verify(data, signature);
    } catch {
      return false;
    }
  };
}
