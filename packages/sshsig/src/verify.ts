import {
  type Certificate,
  isCertificate,
  isSignedByItsAuthority,
  type KeyOrCertificate,
  plainKeyOf,
} from '@sshwire/certs';
import {
  isAccepted,
  requireKeyStrength,
  requireName,
  requireNotRevoked,
  requirePolicy,
  type TrustAnchors,
} from '@sshwire/certs/rules';
import { fingerprint, isValidSignature, type PublicKey } from '@sshwire/keys';
import type { TextInput } from '@sshwire/text';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { decodeText, isBytes } from '@sshwire/wire/bytes';
import { quoteName, refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import { digestOf, isDigest, type Message, type MessageHash } from './digest.js';
import {
  type MessageSignature,
  messageSignatureCodec,
  parseMessageSignature,
  requireNoSha1Rsa,
  signedDataOf,
} from './signature.js';

export interface MessagePolicy {
  readonly namespace: string;
  /**
   * The keys to accept, or a test. A list never matches a signature that holds a certificate. A test is given that
   * certificate, and must verify it before relying on it.
   */
  readonly signers: TrustAnchors<Certificate | undefined>;
  /** Such as `(key) => isRevoked(krl, key)`. It is given the certificate if there is one. */
  readonly isRevoked?: ((key: KeyOrCertificate) => boolean) | undefined;
  /** Accept RSA keys under 1024 bits. */
  readonly allowWeakAlgorithms?: boolean | undefined;
}

export interface VerifiedMessage {
  /** The certificate if the signature holds one, and else the key. */
  readonly signer: KeyOrCertificate;
  /** The key that signed. */
  readonly publicKey: PublicKey;
  readonly namespace: string;
  readonly hash: MessageHash;
  /** Security keys only: 0x01 means that the user was present, 0x04 that the user was verified. */
  readonly flags: number | undefined;
  /** Security keys only. */
  readonly counter: number | undefined;
}

const MAX_RETRIED_LENGTH = 16 * 2 ** 20;

/** Only `signers` says who may sign, though a function there may well use these. */
const WHO_SIGNED: Vocabulary<MessagePolicy> = {
  names: [],
  otherWords: [
    {
      words: /^(?:principals?|allowedsigners(?:file)?)$/,
      use: 'signers: (key, certificate) => isAllowedSigner(…), from @sshwire/trust',
      isHarmless: (_, { signers }) => typeof signers === 'function',
    },
  ],
};

/**
 * Checks that one of `signers` signed exactly this message in this namespace. It throws `wrong-namespace`, `bad-signature`,
 * `weak-algorithm`, `revoked` or `untrusted`, or fails as `parseMessageSignature` does.
 */
export function verifyMessage(
  input: TextInput | MessageSignature,
  message: Message,
  policy: MessagePolicy,
): VerifiedMessage {
  requirePolicy(policy, ['namespace', 'signers']);
  refuseSlips(policy, WHO_SIGNED);
  const namespace = requireName(policy.namespace, 'a namespace');
  const isText = typeof input === 'string' || isBytes(input);
  const parsed = isText
    ? parseMessageSignature(input)
    : decode(messageSignatureCodec, encode(messageSignatureCodec, input));
  const { signer, hash, signature } = parsed;
  const publicKey = plainKeyOf(signer);
  requireNamespace(parsed, namespace);
  requireValidSignatures(parsed, message);
  requireNoSha1Rsa(signature);
  requireKeyStrength(publicKey, policy);
  requireNotRevoked(policy, signer);
  requireAcceptedSigner(signer, policy);
  return { signer, publicKey, namespace, hash, flags: signature.flags, counter: signature.counter };
}

function requireNamespace({ namespace }: MessageSignature, expected: string): void {
  if (namespace === expected) return;
  throw new SshwireError(
    'wrong-namespace',
    `the signature is for the namespace ${quoteName(namespace)}, not ${quoteName(expected)}`,
  );
}

function requireValidSignatures({ signer, namespace, hash, signature }: MessageSignature, message: Message): void {
  const signs = (candidate: Message): boolean =>
    isValidSignature(plainKeyOf(signer), signedDataOf(namespace, hash, digestOf(candidate, hash)), signature);
  if (!signs(message)) {
    const [ending] = withOtherLineEndings(message).find(([, candidate]) => signs(candidate)) ?? [];
    const cause = ending ? `: its line endings have changed, as it was signed with ${ending}` : '';
    throw new SshwireError('bad-signature', `the signature does not match the message${cause}`);
  }
  if (isCertificate(signer) && !isSignedByItsAuthority(signer)) {
    throw new SshwireError('bad-signature', 'the certificate in the signature was altered, or never signed by its CA');
  }
}

/** Nothing for a digest, or for a message so long that a failure should not pay for two more readings. */
function withOtherLineEndings(message: Message): (readonly [ending: string, text: string])[] {
  if (isDigest(message) || message.length > MAX_RETRIED_LENGTH) return [];
  const text = typeof message === 'string' ? message : decodeText(message);
  const variants = [
    ['LF', text.replaceAll('\r\n', '\n')],
    ['CRLF', text.replace(/\r?\n/g, '\r\n')],
  ] as const;
  return variants.filter(([, variant]) => variant !== text);
}

function requireAcceptedSigner(signer: KeyOrCertificate, { signers }: MessagePolicy): void {
  const certificate = isCertificate(signer) ? signer : undefined;
  const key = plainKeyOf(signer);
  if (isAccepted(certificate && Array.isArray(signers) ? [] : signers, key, certificate)) return;
  const subject = `${certificate ? 'a certificate for ' : ''}the key ${fingerprint(key)}`;
  throw new SshwireError('untrusted', `the signature was made with ${subject}, which is not an accepted signer`);
}
