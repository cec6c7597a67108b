// For @sshwire/client.
export type { HostProof } from './kex/host-key.js';
export type { Negotiated } from './kex/negotiate.js';
export type { Session } from './key-exchanges.js';
export { requireTransportOptions, TRANSPORT_OPTIONS, type TransportOptions } from './options.js';
export { outOfTurn } from './state.js';
export { Transport } from './transport.js';
