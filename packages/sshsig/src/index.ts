export { digestMessage, type Message, type MessageDigest, type MessageHash } from './digest.js';
export { type SignMessageOptions, signMessage } from './sign.js';
export {
  formatMessageSignature,
  type MessageSignature,
  messageSignatureCodec,
  parseMessageSignature,
} from './signature.js';
export { type MessagePolicy, type VerifiedMessage, verifyMessage } from './verify.js';
