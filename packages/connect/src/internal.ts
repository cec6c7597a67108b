// For @sshwire/ssh2, which takes the same decisions over another transport.
export { describeCause } from './causes.js';
export { accountOf, answerOf, type Hop, nameOf, promptly } from './hop.js';
export { forwardedAgentPath } from './login/agent.js';
export { loginPlanFor } from './login/plan.js';
export { forJumps, OPTION_NAMES, requireOptionTypes, type SharedOptions } from './options.js';
export { planRoute, type Route } from './route/plan.js';
export { openByCommand } from './route/proxy-command.js';
export { openSocket } from './route/socket.js';
export type { Unhonoured } from './route/unhonoured.js';
export { hostKeyAlgorithmsFor } from './trust/host-algorithms.js';
export { requireTrustedHost } from './trust/host-key.js';
