// A key has no checksum, and any short run of letters and digits may be a name. So where access is granted, pieces of base64 are
// joined only if the last cannot be one.
import { SshwireError } from '@sshwire/wire';

/** One more than the longest name of an account. */
const SURE_LENGTH = 33;
const PADDED_END_LENGTH = 12;

/**
 * Makes a check that a key's base64 has an end which its comment cannot have supplied.
 *
 * @param text The file, with the pieces still apart.
 */
export function sureEndsIn(text: string): (data: string, line: number | undefined) => void {
  const runs = text.match(/[A-Za-z0-9+/]+/g) ?? [];
  const whole = new Set(runs);
  const longEnds = new Set(runs.map((run) => run.slice(-SURE_LENGTH)).filter(hasBothCases));
  const padded = withoutGaps(text).split('=').slice(0, -1);
  const paddedEnds = new Set(padded.map((part) => part.slice(-PADDED_END_LENGTH)));
  return (data, line) => {
    const digits = data.replace(/=+$/, '');
    if (whole.has(digits) || longEnds.has(digits.slice(-SURE_LENGTH))) return;
    if (digits !== data && paddedEnds.has(withoutGaps(digits).slice(-PADDED_END_LENGTH))) return;
    throw new SshwireError(
      'truncated',
      'the key has a line break or space near its end, or is cut short and followed by a word; copy it again as one line',
      { line },
    );
  };
}

function hasBothCases(text: string): boolean {
  return /[a-z]/.test(text) && /[A-Z]/.test(text);
}

/** A space may stand for a +. */
function withoutGaps(text: string): string {
  return text.replace(/[\s+]+/g, '');
}
