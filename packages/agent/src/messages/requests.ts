import { type PrivateKey, privateKeyCodec } from '@sshwire/private-keys';
import type { Codec } from '@sshwire/wire';
import { type RequestWith, requestLayout } from './request-layout.js';

/** A request to an agent. In one that was read, `passphrase` and `pin` are not enumerable, so that logs do not show them. */
export type Request = RequestWith<PrivateKey>;

/**
 * One request (RFC 9987), without its frame's length. Unknown messages and keys are carried along; a known message of the
 * wrong shape is `truncated`, `trailing-data` or `malformed`.
 */
export const requestCodec: Codec<Request> = /* @__PURE__ */ requestLayout(privateKeyCodec);
