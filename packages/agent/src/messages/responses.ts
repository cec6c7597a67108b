import { type Signature, signatureCodec } from '@sshwire/keys';
import { binary, byte, type Codec, counted, prefixed, rest, struct, transform, variant } from '@sshwire/wire';
import { decodeText, encodeText } from '@sshwire/wire/bytes';
import { enumerated, owned, secret } from '@sshwire/wire/support';
import { carryingUnknown, type UnknownMessage } from './carrying-unknown.js';
import { extensionFields } from './extensions.js';
import { agentKeyCodec, type Identity } from './identity.js';

/** An agent's reply. */
export type Response = KnownResponse | UnknownMessage;

type KnownResponse =
  /** Pageant answers an extension with a success that has a payload. */
  | { readonly type: 'success'; readonly payload?: Uint8Array }
  /** `extension-failure` is for an extension that is known but failed. The last two are from older agents. */
  | { readonly type: 'failure' | 'extension-failure' | 'ssh2-failure' | 'sshcom-failure' }
  | { readonly type: 'identities'; readonly identities: readonly Identity[] }
  | { readonly type: 'signature'; readonly signature: Signature }
  /** The payload has no length prefix: it is the rest of the message. */
  | { readonly type: 'extension'; readonly name: string; readonly payload: Uint8Array };

const CODES = {
  failure: 5,
  success: 6,
  identities: 12,
  signature: 14,
  'extension-failure': 28,
  extension: 29,
  'ssh2-failure': 30,
  'sshcom-failure': 102,
};

export const MAX_IDENTITIES = 2048;

/** Even a NUL is kept, so that one odd comment cannot cost the whole list. */
const comment = transform(binary, decodeText, encodeText);
const empty = struct({});

const success: Codec<{ readonly payload?: Uint8Array }> = transform(
  secret(owned(rest)),
  (payload) => (payload.length > 0 ? { payload } : {}),
  ({ payload = new Uint8Array() }) => payload,
);

const knownResponse: Codec<KnownResponse> = variant(enumerated(byte, CODES), {
  success,
  failure: empty,
  'extension-failure': empty,
  'ssh2-failure': empty,
  'sshcom-failure': empty,
  identities: struct({
    identities: counted(struct({ key: agentKeyCodec, comment }), { maxItems: MAX_IDENTITIES }),
  }),
  signature: struct({ signature: prefixed(signatureCodec) }),
  extension: extensionFields,
});

/** One response (RFC 9987), without its frame's length. It fails as `requestCodec` does, and above 2,048 identities. */
export const responseCodec: Codec<Response> = carryingUnknown(knownResponse, (reader) =>
  Object.values(CODES).includes(reader.peek(byte)),
);
