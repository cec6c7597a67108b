import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type Signature, signatureCodec } from '@sshwire/keys';
import { formatPem, readEnvelope, type TextInput } from '@sshwire/text';
import {
  binary,
  type Codec,
  decode,
  encode,
  prefixed,
  SshwireError,
  sshText,
  struct,
  transform,
  uint32,
} from '@sshwire/wire';
import { checked, ownedBinary, withMagic } from '@sshwire/wire/support';
import { type MessageHash, requireHash } from './digest.js';

/** A detached signature as it was read. It says who claims to have signed, and proves nothing until it is verified. */
export interface MessageSignature {
  readonly version: number;
  readonly signer: KeyOrCertificate;
  /** What the signature is for, such as `git` or `file`. */
  readonly namespace: string;
  /** Not signed, and ignored. */
  readonly reserved: Uint8Array;
  readonly hash: MessageHash;
  readonly signature: Signature;
}

export const VERSION = 1;

const MAGIC = 'SSHSIG';
const LINE_WIDTH = 70;

const namespace = checked(sshText, (text) => {
  if (text === '') throw new SshwireError('malformed', 'the namespace is empty');
});
const hash = transform(sshText, requireHash, requireHash);

/** The blob of OpenSSH's PROTOCOL.sshsig. A later version or another hash is `unsupported`. */
export const messageSignatureCodec: Codec<MessageSignature> = withMagic(
  MAGIC,
  struct({
    version: checked(uint32, (version) => {
      if (version > VERSION)
        throw new SshwireError('unsupported', `version ${version} of the signature format is not supported`);
    }),
    signer: prefixed(keyOrCertificateCodec),
    namespace,
    reserved: ownedBinary,
    hash,
    signature: prefixed(signatureCodec),
  }),
);

const signedData = withMagic(MAGIC, struct({ namespace, reserved: binary, hash, digest: binary }));

/** Reads the armour or the bare blob. A key or another file is `wrong-kind`; otherwise it fails as the codec does. */
export function parseMessageSignature(input: TextInput): MessageSignature {
  const { envelope } = readEnvelope(input, ['signature']);
  // A header would be unsigned text inside what looks signed.
  if (!('label' in envelope) || envelope.headers.length > 0 || envelope.comment !== undefined) {
    throw new SshwireError('malformed', 'a signature has nothing but base64 between its BEGIN and END lines');
  }
  return decode(messageSignatureCodec, envelope.body);
}

/** The armour, which ends in a newline. It fails as the codec does. */
export function formatMessageSignature(signature: MessageSignature): string {
  return formatPem({ label: 'SSH SIGNATURE', body: encode(messageSignatureCodec, signature) }, LINE_WIDTH);
}

/** What the key signs. As in OpenSSH, `reserved` is empty here whatever the blob holds. */
export function signedDataOf(namespace: string, hash: MessageHash, digest: Uint8Array): Uint8Array {
  return encode(signedData, { namespace, reserved: new Uint8Array(), hash, digest });
}

/** sshsig has never allowed RSA with SHA-1, so there is no way to opt in. */
export function requireNoSha1Rsa({ algorithm }: Signature): void {
  if (algorithm === 'ssh-rsa')
    throw new SshwireError('weak-algorithm', 'an RSA signature must use rsa-sha2-512 or rsa-sha2-256');
}
