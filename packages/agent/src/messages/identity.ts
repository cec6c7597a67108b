import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type Codec, encode, prefixed, rest, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { attempt, owned } from '@sshwire/wire/support';

/** A key that is damaged, or a certificate of an unknown type. It can still be named in a request. */
export interface UnreadableKey {
  readonly type: 'unreadable';
  readonly blob: Uint8Array;
}

/** What names a key in a message. */
export type AgentKey = KeyOrCertificate | UnreadableKey;

/** One entry of an agent's list. */
export interface Identity {
  readonly key: AgentKey;
  readonly comment: string;
}

/** Tells a key that could be parsed from one that could not. Never fails. */
export function isReadable(key: AgentKey): key is KeyOrCertificate {
  return !(typeof key === 'object' && key !== null && 'blob' in key);
}

const wholeKey = prefixed(keyOrCertificateCodec);
const anyBlob = prefixed(owned(rest));

/**
 * An agent may compare blobs, so a key goes back in the bytes that it came in, even where we would write others. They are a
 * hidden member, which every copy of this package finds, and which a changed copy of the key lacks.
 */
const BLOB = Symbol.for('sshwire.AgentKey.blob');

export const agentKeyCodec: Codec<AgentKey> = {
  read(reader) {
    const blob = reader.peek(anyBlob);
    const key = attempt(() => wholeKey.read(reader));
    if (key instanceof SshwireError) return { type: 'unreadable', blob: anyBlob.read(reader) };
    return Object.defineProperty(key, BLOB, { value: blob });
  },
  write: (writer, key) => anyBlob.write(writer, Object(key)[BLOB] ?? canonicalBlob(key)),
};

/** Whether two keys name one identity. A certificate never equals its key. It throws only for what is no key. */
export function isSameIdentity(left: AgentKey, right: AgentKey): boolean {
  return equalBytes(canonicalBlob(left), canonicalBlob(right));
}

function canonicalBlob(key: AgentKey): Uint8Array {
  return isReadable(key) ? encode(keyOrCertificateCodec, key) : key.blob;
}
