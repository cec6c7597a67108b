import type { Certificate } from '@sshwire/certs';
import { requirePolicy } from '@sshwire/certs/rules';
import type { PublicKey } from '@sshwire/keys';
import { decodeBase64 } from '@sshwire/text';
import { decode, SshwireError } from '@sshwire/wire';
import { refuseSlips } from '@sshwire/wire/support';
import { type MessageSignature, messageSignatureCodec } from '../signature.js';
import { type MessagePolicy, type VerifiedMessage, verifyMessage } from '../verify.js';
import { factsOf, type GitObject, joinParts, NAMESPACE, splitSignature, textOf } from './object.js';

export interface GitPolicy extends Pick<MessagePolicy, 'isRevoked' | 'allowWeakAlgorithms'> {
  /** As in `verifyMessage`. A test is also told what the object claims, once its signature has been found to match. */
  readonly signers:
    | readonly PublicKey[]
    | ((key: PublicKey, certificate: Certificate | undefined, object: GitObject) => boolean);
}

export interface VerifiedGitObject extends VerifiedMessage, GitObject {}

const IDENTITY_WORDS = {
  words: /^(?:principals?|committer|tagger|author|email|identity|allowedsigners(?:file)?)$/,
  use: 'signers: (key, certificate, { identity, time }) => …',
};

/** What ssh-keygen reads: the first block, at the very start, with nothing to repair. */
const ARMOUR = /^-----BEGIN SSH SIGNATURE-----\r?\n([A-Za-z0-9+/=\t-\r ]*)\n-----END SSH SIGNATURE-----/;

/**
 * Checks a commit or a tag, as `git cat-file` prints it. One with no signature is `unsigned`, one signed with PGP or X.509
 * is `wrong-kind`, and anything that is no such object is `malformed`. Otherwise it fails as `verifyMessage` does.
 */
export function verifyGitObject(input: Uint8Array | string, policy: GitPolicy): VerifiedGitObject {
  requirePolicy(policy, ['signers']);
  refuseSlips(policy, { names: [], otherWords: [IDENTITY_WORDS] });
  if ((Reflect.get(policy, 'namespace') ?? NAMESPACE) !== NAMESPACE)
    throw new SshwireError('invalid-argument', 'the namespace of a git object is always git');
  const { signers, isRevoked, allowWeakAlgorithms } = policy;
  const { signed, armour } = splitSignature(textOf(input));
  if (armour === undefined) throw new SshwireError('unsigned', `the ${signed.type} is not signed`);
  const signature = signatureIn(armour, signed.type);
  const object = factsOf(signed);
  const verified = verifyMessage(signature, joinParts(signed), {
    namespace: NAMESPACE,
    signers: typeof signers === 'function' ? (key, certificate) => signers(key, certificate, object) : signers,
    isRevoked,
    allowWeakAlgorithms,
  });
  return { ...verified, ...object };
}

function signatureIn(armour: string, type: string): MessageSignature {
  const [, base64] = ARMOUR.exec(armour) ?? [];
  if (base64 !== undefined) return decode(messageSignatureCodec, decodeBase64(base64));
  const [, other] = /^-----BEGIN (PGP|SIGNED) /.exec(armour) ?? [];
  if (other)
    throw new SshwireError('wrong-kind', `the ${type} is signed with ${other === 'PGP' ? 'PGP' : 'X.509'}, not SSH`);
  throw new SshwireError('malformed', `the armour of the ${type}'s signature is damaged`);
}
