// Folding and joining lines can part a key from its options, or from the # that disabled it, and leave lines that look right.
import { findOptionName } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';

const KEY = /(?<![\w@.-])[\w@.-]{1,128}\s+AAAA[\w+/=]{4,}/;
const LONE_TYPE = /(?:^|\s)(?:ssh|ecdsa|sk)-[\w@.-]{1,64}(?: A{1,4}[\w+/]{0,3})?$/;
/** One word with a hyphen or a value. It may be a host's name, or an option that is misspelt or new. */
const OPTION_SHAPE = /^(?:- )?[\w,]+(?:-[\w,-]*|=[^\s"'`]\S*)$/;
/** These only permit, so a key loses no restriction with them. */
const PERMISSION = /^(?:pty|user-rc|(?:port|agent|x11)-forwarding)$/i;

/**
 * Refuses text in which what stands above a key may belong to it.
 *
 * @param isWrapped Whether a line holds only the start of its key.
 */
export function requireNothingParted(text: string, isWrapped: (line: string) => boolean): void {
  let above: string[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const trimmed = line.trim();
    const isKey = !trimmed.startsWith('#') && (KEY.test(trimmed) || LONE_TYPE.test(trimmed));
    const reason = isKey ? (partedOptions(above) ?? partedHash(above, line, isWrapped(trimmed))) : undefined;
    if (reason) throw new SshwireError('wrong-kind', reason, { line: index + 1 });
    if (isKey) above = [];
    above.push(line);
  }
}

function partedOptions(above: readonly string[]): string | undefined {
  const nearest = above.findLast((line) => line.trim() !== '')?.trim() ?? '';
  const key = nearest.startsWith('#') ? null : KEY.exec(nearest);
  const end = key ? nearest.slice(key.index + key[0].length) : nearest.replace(/^#+/, '');
  if (endsInOptions(end) || (OPTION_SHAPE.test(nearest) && !LONE_TYPE.test(nearest)))
    return "the line above ends in what may be this key's options; put them on the key's line, or remove them if they are not";
  return undefined;
}

function endsInOptions(text: string): boolean {
  const [previous = '', last = ''] = ['', ...text.trim().split(/\s+/)].slice(-2);
  if (/^@(?:revoked|cert-authority)$/i.test(previous)) return true;
  // The rest of the flag would then permit what it forbade.
  if (/(?:^|,)no-$/i.test(last)) return true;
  // A quoted value may have blanks.
  if (/["“”=]/.test(last)) return findOptionName(text) !== undefined;
  return last.split(',').some((word) => findOptionName(word) === word && !PERMISSION.test(word));
}

/** Whether a # line in the key's paragraph may have been folded, with the key as its end. */
function partedHash(above: readonly string[], keyLine: string, isWrapped: boolean): string | undefined {
  const start = above.findLastIndex((line) => /^\s*(?:#|$)/.test(line));
  const [hash = '', next = keyLine, ...others] = start < 0 ? [] : [...above.slice(start), keyLine];
  if (hash.trim() === '') return undefined;
  const width = others.reduce((widest, { length }) => Math.max(widest, length), next.length);
  const wasFull = hash.length + next.trim().search(/\s|$/) + 1 >= width;
  // A whole key under a long comment is usual, but not the blank that folding leaves between them.
  const hasBlank = hash.endsWith(' ') || (hash.startsWith('#') && /^ \S/.test(keyLine));
  const isFolded = others.length > 0 ? wasFull : isWrapped || (wasFull && hasBlank);
  return isFolded
    ? 'the key may be the end of the # line above it, and so disabled; if it is not, put a blank line before it'
    : undefined;
}
