import { keyOrCertificateCodec } from '@sshwire/certs';
import { formatPublicKey } from '@sshwire/keys';
import { decodeInput, findEnvelopes, splitField } from '@sshwire/text';
import { requireHeapFor } from '@sshwire/text/node';
import { type AuthorizedKey, type LineProblem, parseAuthorizedKey, parseAuthorizedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { readListWith } from '../../io/read.js';
import { harmlessComment } from '../../keys/harmless-comment.js';
import { keysToTrust, requirePlain } from '../../keys/key-lists.js';
import { requireNothingParted } from '../../keys/parted-text.js';

/** A key is held as it was read, as a new line, and in the edited file. */
const HEAP_PER_KEY = 3000;

/** The lines of a file that is authorized_keys already, with their options; or else its keys, in any format. */
export function linesToAdd(file: string, options: string | undefined): Promise<AuthorizedKey[]> {
  return readListWith(file, (bytes) => {
    const { entries, problems } = parseAuthorizedKeys(bytes);
    requireHeapFor(entries.length * HEAP_PER_KEY);
    const hasOptions = entries.some((entry) => Object.keys(entry.options).length > 0);
    if (!hasOptions) {
      requireNoFaultyOptions(bytes, problems);
      return keysToTrust(file, bytes).map((key) => {
        const comment = harmlessComment(file, key.comment) ?? '';
        return withOptions(formatPublicKey({ ...requirePlain(key), comment }), options);
      });
    }
    const [problem] = problems;
    if (problem) throw new SshwireError(problem.code, problem.message, problem);
    if (options !== undefined)
      throw new SshwireError('invalid-argument', 'the key has options of its own, which --options would replace');
    requireNothingParted(decodeInput(bytes), () => false);
    return entries.map(({ key, comment, options }) => ({
      key: requirePlain(key),
      comment: harmlessComment(file, comment),
      options,
    }));
  });
}

/** Says why sshd would not read the text before a key, since leaving that out could lose a restriction. */
function requireNoFaultyOptions(bytes: Uint8Array, problems: readonly LineProblem[]): void {
  if (problems.length === 0) return;
  for (const { prefix, isPrefixAbove, line } of findEnvelopes(bytes, keyOrCertificateCodec)) {
    if (prefix === undefined || isPrefixAbove) continue;
    const fault = problems.find((problem) => problem.line === line)?.message ?? 'text stands before the key';
    throw new SshwireError('wrong-kind', `${fault}; correct the line, or move its options to --options`, { line });
  }
}

function withOptions(line: string, options: string | undefined): AuthorizedKey {
  if (options === undefined) return parseAuthorizedKey(line);
  // An unset variable in a script must not leave the key unrestricted.
  const [field, rest] = splitField(options.trim());
  if (field === '' || rest !== '' || /[\r\n]|^#/.test(field))
    throw new SshwireError('malformed', '--options takes one or more options, with commas but no spaces between them');
  return parseAuthorizedKey(`${field} ${line}`);
}
