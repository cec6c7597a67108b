export { type ByteStream, type Channel, channelOf, type DuplexStream, type StreamPair } from './channel.js';
