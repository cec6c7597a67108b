import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type Signature, signatureCodec } from '@sshwire/keys';
import { boolean, type Codec, prefixed, repeated, rest, sshText, struct } from '@sshwire/wire';
import { owned, ownedBinary, secret } from '@sshwire/wire/support';

export const QUERY = 'query';
export const SESSION_BIND = 'session-bind@openssh.com';

const openPayload = owned(rest);

/** The payload has no length prefix. That of an extension which we do not know may be a key file, as Pageant's is. */
export const extensionFields: Codec<{ readonly name: string; readonly payload: Uint8Array }> = {
  read(reader) {
    const name = reader.readField('name', sshText);
    return {
      name,
      payload: reader.readField('payload', name === QUERY || name === SESSION_BIND ? openPayload : secret(openPayload)),
    };
  },
  write: struct({ name: sshText, payload: rest }).write,
};

/** Ties a connection to the SSH session that it serves. */
export interface SessionBinding {
  readonly hostKey: KeyOrCertificate;
  readonly sessionId: Uint8Array;
  /** The host key's, over the session id. */
  readonly signature: Signature;
  /** Whether the agent is forwarded to this host, rather than used to log in to it. */
  readonly isForwarding: boolean;
}

/** The payload of a `session-bind@openssh.com` request. It checks the shape, not the signature. */
export const sessionBindCodec: Codec<SessionBinding> = struct({
  hostKey: prefixed(keyOrCertificateCodec),
  sessionId: ownedBinary,
  signature: prefixed(signatureCodec),
  isForwarding: boolean,
});

/** The payload of the reply to `query`: the names of extensions, with no count. It fails as `sshText` does. */
export const queryReplyCodec: Codec<readonly string[]> = repeated(sshText);
