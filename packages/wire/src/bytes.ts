export { inThisRealm, isBytes } from './arguments.js';
export { concatBytes, equalBytes, startsWith } from './bytes/arrays.js';
export { fromHex, toHex } from './bytes/hex.js';
export { bitLength, fromBigInt, padStart, toBigInt, trimZeros } from './bytes/integers.js';
export { decodeText, encodeText } from './bytes/text.js';
