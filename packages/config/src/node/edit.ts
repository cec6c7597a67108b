import { editFile } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import { encodeText, equalBytes } from '@sshwire/wire/bytes';
import { parseSshConfig, problemsOn, type SshConfig } from '../file.js';
import { formatSshConfig } from '../format.js';
import { keywordMeantBy, meaningOf } from '../keywords/names.js';

/**
 * Reads a file, passes it to `change`, and replaces it with the result, as `editAuthorizedKeys` of `@sshwire/trust/node` does: in
 * one step, under a lock, and again if another program changes it meanwhile. A missing file counts as empty, and is made with mode
 * 0600. A file that cannot be read or written is `unavailable`, and a key, UTF-16 or other text without a keyword `wrong-kind`.
 */
export async function editSshConfig(
  path: string,
  change: (config: SshConfig) => SshConfig,
): Promise<{ before: SshConfig; after: SshConfig; changed: boolean }> {
  if (typeof path !== 'string' || path === '' || typeof change !== 'function')
    throw new SshwireError('invalid-argument', 'expected a path, then a function that returns the changed config');
  return editFile(path, { mayCreate: true, isPrivate: true }, (bytes) => {
    const before = parseSshConfig(bytes, path);
    if (bytes.includes(0) || isSomethingElse(before))
      throw new SshwireError('wrong-kind', 'this is not an ssh_config that ssh could read, so it was left alone');
    const content = encodeText(formatSshConfig(change(before)));
    return { content, result: { before, after: parseSshConfig(content, path), changed: !equalBytes(content, bytes) } };
  });
}

/** It has lines that ssh stops on, and none that starts with a keyword or a misspelling of one. */
function isSomethingElse(config: SshConfig): boolean {
  const words = config.lines.map(({ text }) => /^\s*([A-Za-z\d]+)[ \t=]/.exec(text)?.[1]);
  return (
    problemsOn(config, true).length > 0 && !words.some((word) => word && (meaningOf(word) ?? keywordMeantBy(word)))
  );
}
