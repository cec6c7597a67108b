export { createPasskey, type Passkey, type PasskeyOptions } from './passkey/create.js';
export { type PasskeySignerOptions, signerFromPasskey } from './passkey/signer.js';
