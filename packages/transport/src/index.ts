export { type Algorithms, DEFAULT_ALGORITHMS, LEGACY_ALGORITHMS } from './algorithms.js';
export { type FetchHostKeysOptions, fetchHostKeys } from './fetch-host-keys.js';
export {
  debugCodec,
  disconnectCodec,
  ecdhInitCodec,
  ecdhReplyCodec,
  extInfoCodec,
  ignoreCodec,
  type KexInit,
  kexInitCodec,
  newKeysCodec,
  serviceAcceptCodec,
  serviceRequestCodec,
  unimplementedCodec,
} from './messages.js';
