// For @sshwire/connect, and through it @sshwire/ssh2.
export type { HostProof } from '@sshwire/transport/internal';
export { requireAddress } from './forwarding/addresses.js';
export { bindAgent } from './forwarding/agent.js';
export { logIn, shown } from './login/log-in.js';
export { type Algorithm, algorithmsFor, type KeyRequest, keyRequestCodec, signedDataCodec } from './login/messages.js';
export { type Conversation, type Identity, identitiesOf, type LoginPlan, type Note, type Reply } from './login/plan.js';
export { startClient } from './open.js';
export { requireSigners } from './options.js';
