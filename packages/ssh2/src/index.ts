export type { Account, Questions, UnknownHost } from '@sshwire/connect';
export { connect } from './client/connect.js';
export type { ConnectOptions } from './client/options.js';
export { authenticate, type LoginPolicy, type VerifiedLogin } from './server/authenticate.js';
