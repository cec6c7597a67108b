import type { Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { attemptCheck, requireOptions } from '@sshwire/wire/support';
import { type SignMessageOptions, signMessage } from '../sign.js';
import {
  factsOf,
  joinParts,
  NAMESPACE,
  type Parts,
  partsOf,
  SIGNATURE_HEADERS,
  textOf,
  withoutSignatureHeaders,
} from './object.js';
import { verifyGitObject } from './verify.js';

/**
 * The commit or tag with a signature where git puts it, ready for `git hash-object`. A tag gets a last newline if it has
 * none. One that is signed already is `invalid-argument`, and anything that is no such object is `malformed`. Otherwise it
 * fails as `signMessage` does.
 */
export async function signGitObject(
  signer: Signer,
  input: Uint8Array | string,
  options: Omit<SignMessageOptions, 'namespace'> = {},
): Promise<Uint8Array> {
  const { algorithm, certificate, hash, signal } = requireOptions(options);
  const parts = signableParts(textOf(input));
  const signed = withoutSignatureHeaders(parts);
  const { type, objectFormat } = factsOf(signed);
  if (isSigned(parts)) throw new SshwireError('invalid-argument', `the ${type} is signed already`);
  const armour = await signMessage(signer, joinParts(signed), {
    namespace: NAMESPACE,
    algorithm,
    certificate,
    hash,
    signal,
  });
  if (type === 'tag') return encodeText(joinParts(parts) + armour);
  const header = `${SIGNATURE_HEADERS[objectFormat]}${armour.trimEnd().replaceAll('\n', '\n ')}\n`;
  return encodeText(joinParts({ ...parts, headers: [...parts.headers, header] }));
}

/** The signature has to start on a line of its own. */
function signableParts(text: string): Parts {
  const parts = partsOf(text);
  return text.endsWith('\n') || (parts.type === 'commit' && parts.body) ? parts : partsOf(`${text}\n`);
}

function isSigned(parts: Parts): boolean {
  if (parts.type === 'commit')
    return parts.headers.some((header) => header.startsWith(SIGNATURE_HEADERS[parts.objectFormat]));
  // A tag's message may end with something else's signature.
  return !(attemptCheck(() => verifyGitObject(joinParts(parts), { signers: () => true })) instanceof SshwireError);
}
