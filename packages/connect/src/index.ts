export type { Address, Client } from '@sshwire/client';
export { connect } from './connect.js';
export { type Forwarding, forwardLocal, forwardRemote, forwardSocks } from './forwards/forwards.js';
export type { Account, ConnectOptions, Questions, UnknownHost } from './options.js';
