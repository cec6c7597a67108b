import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { attempt, type Codec, encode, owned, prefixed, rest, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';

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

export const agentKeyCodec: Codec<AgentKey> = {
  read(reader) {
    const key = attempt(() => wholeKey.read(reader));
    return key instanceof SshwireError ? { type: 'unreadable', blob: anyBlob.read(reader) } : key;
  },
  write: (writer, key) => (isReadable(key) ? wholeKey.write(writer, key) : anyBlob.write(writer, key.blob)),
};

/** A certificate never equals its key, and equals another only byte for byte. */
export function isSameIdentity(left: AgentKey, right: AgentKey): boolean {
  return equalBytes(encode(agentKeyCodec, left), encode(agentKeyCodec, right));
}
