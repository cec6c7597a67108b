import { type Codec, rest, SshwireError, struct } from '@sshwire/wire';
import { owned } from '@sshwire/wire/support';
import { type KeyNotes, ofType } from './key-type.js';

/** At run time, the name that the key came with. Typing it as `string` would stop `key.type === '…'` from narrowing. */
export declare enum UnknownTypeName {
  any = 'a type that sshwire does not know',
}

/** A key that can be stored, compared and fingerprinted, but that verifies nothing. */
export interface UnknownKey extends KeyNotes {
  readonly type: UnknownTypeName;
  /** Everything after the name. */
  readonly data: Uint8Array;
}

const opaque = struct({ data: owned(rest) });

export function unknownFields(name: string): Codec<UnknownKey> {
  if (isTypeName(name)) return ofType(name, opaque);
  throw new SshwireError('malformed', 'the data does not start with the name of a key type');
}

/** RFC 4251 §6. */
function isTypeName(name: string): name is UnknownTypeName {
  return typeof name === 'string' && /^[\w@.+-]{1,64}$/.test(name);
}
