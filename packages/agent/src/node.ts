export { confirmWithAskpass } from './node/askpass.js';
export { type ConnectOptions, connect } from './node/connect.js';
export { type Listener, listen } from './node/listen.js';
