// An edit may take several steps, but a refusal has to name a line of the file that the caller has.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { SshConfig } from '../file.js';

/** Nothing for a line that the edit made. */
export function placeIn(original: SshConfig, edited: SshConfig, line: number): { line?: number } {
  const text = edited.lines[line - 1]?.text;
  const isAboveChanges = edited.lines.slice(0, line).every((each, index) => each.text === original.lines[index]?.text);
  const moved = isAboveChanges ? line : line + original.lines.length - edited.lines.length;
  const found =
    original.lines[moved - 1]?.text === text ? moved : original.lines.findIndex((each) => each.text === text) + 1;
  return found > 0 ? { line: found } : {};
}

/** Takes the next step on `edited`. */
export function laterStep(original: SshConfig, edited: SshConfig, step: () => SshConfig): SshConfig {
  const result = attempt(step);
  if (!(result instanceof SshwireError)) return result;
  // A refusal for a line of another file starts with that file's name.
  if (result.line === undefined || !result.reason.startsWith('this ')) throw result;
  throw new SshwireError(result.code, result.reason, placeIn(original, edited, result.line));
}
