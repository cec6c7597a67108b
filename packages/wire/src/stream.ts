export { type ByteStream, type Channel, channelOf, type DuplexStream, type StreamPair } from './channel.js';
export { after, type Deferred, deferred, onAbort, Scope, type WaitOptions } from './scope.js';
