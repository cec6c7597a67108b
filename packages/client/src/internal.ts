// For @sshwire/connect, and through it @sshwire/ssh2.
export { bindAgent } from './forwarding/agent.js';
export { logIn } from './login/log-in.js';
export { type Algorithm, algorithmsFor, type KeyRequest, keyRequestCodec, signedDataCodec } from './login/messages.js';
export { type Conversation, type Identity, identitiesOf, type LoginPlan, type Note, type Reply } from './login/plan.js';
export { startClient } from './open.js';
export { requireSigners } from './options.js';
