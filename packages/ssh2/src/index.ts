export { connect } from './client/connect.js';
export type { Account, ConnectOptions, Questions, UnknownHost } from './client/options.js';
export { authenticate, type LoginPolicy, type VerifiedLogin } from './server/authenticate.js';
