import { certifiedTypeOf, isKnownKeyType } from '@sshwire/keys';
import { byte, type Codec, type Reader, sshText, struct, transform, uint32, variant } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { enumerated, ownedBinary, secret } from '@sshwire/wire/support';
import { carryingUnknown, concealed, type UnknownMessage } from './carrying-unknown.js';
import { type Constraint, constraintsCodec } from './constraints.js';
import { extensionFields } from './extensions.js';
import { type AgentKey, agentKeyCodec } from './identity.js';

/** A request in which the key to add is a `Key`. */
export type RequestWith<Key> = KnownRequest<Key> | UnknownMessage;

type KnownRequest<Key> =
  | { readonly type: 'list' }
  /** For RSA, the flag 2 asks for rsa-sha2-256 and 4 for rsa-sha2-512. */
  | { readonly type: 'sign'; readonly key: AgentKey; readonly data: Uint8Array; readonly flags: number }
  /** OpenSSH reads constraints after a plain `add` too. */
  | {
      readonly type: 'add' | 'add-constrained';
      readonly key: Key;
      readonly comment: string;
      readonly constraints: readonly Constraint[];
    }
  | { readonly type: 'remove'; readonly key: AgentKey }
  | { readonly type: 'remove-all' }
  | {
      readonly type: 'add-smartcard' | 'add-smartcard-constrained';
      readonly provider: string;
      readonly pin: string;
      readonly constraints: readonly Constraint[];
    }
  | { readonly type: 'remove-smartcard'; readonly provider: string; readonly pin: string }
  | { readonly type: 'lock' | 'unlock'; readonly passphrase: string }
  /** The payload has no length prefix: it is the rest of the message. */
  | { readonly type: 'extension'; readonly name: string; readonly payload: Uint8Array };

const CODES = {
  list: 11,
  sign: 13,
  add: 17,
  remove: 18,
  'remove-all': 19,
  'add-smartcard': 20,
  'remove-smartcard': 21,
  lock: 22,
  unlock: 23,
  'add-constrained': 25,
  'add-smartcard-constrained': 26,
  extension: 27,
};

const smartcard = { provider: sshText, pin: secret(sshText) };
const addSmartcard = struct({ ...smartcard, constraints: constraintsCodec });
const locking = struct({ passphrase: secret(sshText) });

const addHeading = struct({ code: byte, keyType: sshText });

/** RFC 9987's requests, given the layout of a private key. */
export function requestLayout<Key>(privateKey: Codec<Key>): Codec<RequestWith<Key>> {
  const add = struct({ key: privateKey, comment: sshText, constraints: constraintsCodec });
  const knownRequest: Codec<KnownRequest<Key>> = variant(enumerated(byte, CODES), {
    list: struct({}),
    sign: struct({ key: agentKeyCodec, data: ownedBinary, flags: uint32 }),
    add,
    'add-constrained': add,
    remove: struct({ key: agentKeyCodec }),
    'remove-all': struct({}),
    'add-smartcard': addSmartcard,
    'add-smartcard-constrained': addSmartcard,
    'remove-smartcard': struct(smartcard),
    lock: locking,
    unlock: locking,
    extension: extensionFields,
  });
  return carryingUnknown(
    transform(knownRequest, withSecretsConcealed, (request) => request),
    isKnown,
  );
}

/** A `PrivateKey` hides its own secret, but bytes do not. */
function withSecretsConcealed<Key>(request: KnownRequest<Key>): KnownRequest<Key> {
  return concealed(request, 'passphrase', 'pin', ...('key' in request && isBytes(request.key) ? ['key'] : []));
}

/** Nothing says where a private key of an unknown type ends, so its whole message is unknown. */
function isKnown(reader: Reader): boolean {
  const code = reader.peek(byte);
  if (code !== CODES.add && code !== CODES['add-constrained']) return Object.values(CODES).includes(code);
  const { keyType } = reader.peek(addHeading);
  return isKnownKeyType(certifiedTypeOf(keyType) ?? keyType);
}
