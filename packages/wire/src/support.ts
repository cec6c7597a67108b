export { throwIfAborted } from './abort.js';
export { requireOptions } from './arguments.js';
export { ownedBinary } from './codecs/binary.js';
export { withMagic } from './codecs/framing.js';
export { checked, enumerated, owned } from './codecs/transform.js';
export { attempt } from './error.js';
export { secret } from './explain.js';
export { attemptCheck, provided } from './platform.js';
export { printable, quoteName } from './printable.js';
