import { SshwireError } from '@sshwire/wire';
import { attemptCheck } from '@sshwire/wire/support';
import type { Numbered } from './trust-file.js';

/** OpenSSH goes on after a line that refuses. If none passes, the first refusal is the reason, or else `unlisted`. */
export function firstPassing<Entry extends Numbered, T>(
  entries: readonly Entry[],
  check: (entry: Entry) => T,
  unlisted: () => string,
): T {
  let refusal: SshwireError | undefined;
  for (const entry of entries) {
    const result = attemptCheck(() => check(entry));
    if (!(result instanceof SshwireError)) return result;
    refusal ??= result.at({ line: entry.line });
  }
  throw refusal ?? new SshwireError('untrusted', unlisted());
}
