import { byte, type Codec, rest, SshwireError, sshText, struct, transform, uint32 } from '@sshwire/wire';
import { owned, ownedBinary } from '@sshwire/wire/support';
import { keyTypeNamed, typeName } from '../key-types.js';

/** RFC 4253 §6.6, with the fields that security keys add. */
export interface Signature {
  /** Such as `ssh-ed25519` or `rsa-sha2-512`. */
  readonly algorithm: string;
  readonly blob: Uint8Array;
  /** Security keys only: 0x01 means that the user was present, 0x04 that the user was verified. */
  readonly flags?: number;
  /** Security keys only. */
  readonly counter?: number;
  /** WebAuthn only. */
  readonly origin?: string;
  /** WebAuthn only. */
  readonly clientData?: Uint8Array;
  /** WebAuthn only. */
  readonly extensions?: Uint8Array;
  /** Unknown algorithms only: whatever follows the blob. */
  readonly trailer?: Uint8Array;
}

type Fields = Omit<Signature, 'algorithm'>;

export const WEBAUTHN_ALGORITHMS: readonly string[] = [
  'webauthn-sk-ecdsa-sha2-nistp256@openssh.com',
  'webauthn-sk-ecdsa-sha2-nistp256-cert-v01@openssh.com',
];

const blob = ownedBinary;
const plain = /* @__PURE__ */ struct({ blob });
const securityKey = /* @__PURE__ */ struct({ blob, flags: byte, counter: uint32 });
const webAuthn = /* @__PURE__ */ struct({
  blob,
  flags: byte,
  counter: uint32,
  origin: sshText,
  clientData: blob,
  extensions: blob,
});
const trailer = /* @__PURE__ */ owned(rest);
const withTrailer = /* @__PURE__ */ struct({ blob, trailer });
const unknown: Codec<Fields> = /* @__PURE__ */ transform(
  withTrailer,
  (fields): Fields => (fields.trailer.length > 0 ? fields : { blob: fields.blob }),
  (fields) => ({ blob: fields.blob, trailer: fields.trailer ?? new Uint8Array() }),
);

/**
 * The wire form of a signature, without an outer length. An unknown algorithm takes all remaining bytes. It fails only
 * on the framing: what is inside the blob is for `isValidSignature` to judge.
 */
export const signatureCodec: Codec<Signature> = {
  read: (reader) =>
    reader.atomically(() => {
      const algorithm = reader.readField('algorithm', typeName);
      return { algorithm, ...fieldsOf(algorithm).read(reader) };
    }),
  write(writer, signature) {
    if (typeof signature?.algorithm !== 'string') throw new SshwireError('invalid-argument', 'expected a signature');
    writer.writeField('algorithm', sshText, signature.algorithm);
    fieldsOf(signature.algorithm).write(writer, signature);
  },
};

function fieldsOf(algorithm: string): Codec<Fields> {
  if (WEBAUTHN_ALGORITHMS.includes(algorithm)) return webAuthn;
  const type = keyTypeNamed(algorithm);
  if (!type) return unknown;
  return type.name.startsWith('sk-') ? securityKey : plain;
}
