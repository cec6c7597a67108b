import { toBigInt } from '@sshwire/wire/bytes';
import { broken, type Check } from '../weakness.js';

const P25519 = 2n ** 255n - 19n;
const P448 = 2n ** 448n - 2n ** 224n - 1n;

export const smallOrderPoint: Check = ({ key }) => {
  const point = 'ed25519' in key ? key.ed25519 : 'point' in key && !('curve' in key) ? key.point : undefined;
  if (!point || !hasSmallOrder(point)) return undefined;
  return broken('Its point has a small order, so anyone can make signatures that fit it');
};

/** The order shows in y alone, which may be written unreduced. */
function hasSmallOrder(point: Uint8Array): boolean {
  const p = point.length === 32 ? P25519 : P448;
  const y = BigInt.asUintN(point.length * 8 - 1, toBigInt(point.toReversed()));
  const square = (y * y) % p;
  // Orders 4, 2 and 1.
  if (square === 0n || square === 1n) return true;
  // Order 8: the double has y = 0, so x² = −y². With d = −121665/121666, the curve's equation becomes this.
  return p === P25519 && (121_665n * square * square - 121_666n * (2n * square - 1n)) % p === 0n;
}
