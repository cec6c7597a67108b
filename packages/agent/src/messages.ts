export { encodeFrame, readFrames } from './framing.js';
export type { UnknownMessage } from './messages/carrying-unknown.js';
export type { Constraint, Destination, Hop } from './messages/constraints.js';
export type { AgentKey, Identity, UnreadableKey } from './messages/identity.js';
export { type Request, requestCodec } from './messages/raw-requests.js';
export { type Response, responseCodec } from './messages/responses.js';
