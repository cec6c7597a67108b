import { formatPublicKey, parsePublicKeyLine } from '@sshwire/keys';
import { splitField } from '@sshwire/text';
import { type AuthorizedKey, parseAuthorizedKey, parseAuthorizedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { readListWith } from '../../io/read.js';
import { keysToTrust, requirePlain } from '../../keys/key-lists.js';

/** The lines of a file that is authorized_keys already, with their options; or else its keys, in any format. */
export function linesToAdd(file: string, options: string | undefined): Promise<AuthorizedKey[]> {
  return readListWith(file, (bytes) => {
    const { entries, problems } = parseAuthorizedKeys(bytes);
    const hasOptions = entries.some((entry) => Object.keys(entry.options).length > 0);
    if (!hasOptions)
      return keysToTrust(file, bytes).map((key) => withOptions(formatPublicKey(requirePlain(key)), options));
    const [problem] = problems;
    if (problem) throw new SshwireError(problem.code, problem.message, problem);
    if (options !== undefined)
      throw new SshwireError('invalid-argument', 'the key has options of its own, which --options would replace');
    return entries.map(({ key, comment, options, line }) => {
      const fault = attempt(() => parsePublicKeyLine(formatPublicKey({ ...requirePlain(key), comment })));
      if (fault instanceof SshwireError && fault.code === 'malformed')
        throw new SshwireError('malformed', 'a long run of base64, such as a private key, has run into the comment', {
          line,
        });
      return { key, comment, options };
    });
  });
}

function withOptions(line: string, options: string | undefined): AuthorizedKey {
  if (options === undefined) return parseAuthorizedKey(line);
  // An unset variable in a script must not leave the key unrestricted.
  const [field, rest] = splitField(options.trim());
  if (field === '' || rest !== '' || /[\r\n]|^#/.test(field))
    throw new SshwireError('malformed', '--options takes one or more options, with commas but no spaces between them');
  return parseAuthorizedKey(`${field} ${line}`);
}
