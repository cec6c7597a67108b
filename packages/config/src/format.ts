import { requireSingleLine } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { entryOn, requireParsed, type SshConfig, unknownKeyword } from './file.js';
import { isSetting, meaningOf } from './keywords/names.js';
import { KEYWORDS } from './keywords/table.js';
import { quoteWord, splitLine } from './syntax.js';

/** A line to write. For a command, such as ProxyCommand, the one value is the rest of the line. */
export interface NewConfigEntry {
  readonly keyword: string;
  readonly values: readonly string[];
  readonly line?: number;
}

/**
 * The text of a file. As for a trust file, `entries` may be changed: one that keeps its `line` takes that line's place, and any
 * other goes at the end. Every other line stays byte for byte. It fails as `setKeyword` does.
 */
export function formatSshConfig(
  config: Pick<SshConfig, 'lines'> & { readonly entries: readonly NewConfigEntry[] },
): string {
  const { lines, entries } = requireParsed(config);
  const written = lines.map(({ text, entry }) => (entry ? [] : [text]));
  const added: string[] = [];
  for (const entry of entries) {
    const index = (entry.line ?? 0) - 1;
    const original = lines[index];
    if (original?.entry)
      written[index]?.push(original.entry === entry ? original.text : rewrittenLine(original.text, entry));
    else added.push(formatEntry(entry) + lineEndOf(config));
  }
  const kept = written.flat();
  return (added.length === 0 ? kept : [...(kept.at(-1) === '' ? kept.slice(0, -1) : kept), ...added, '']).join('\n');
}

/** The line with another value. Its indentation, separator and comment stay. */
export function rewrittenLine(text: string, entry: NewConfigEntry): string {
  const old = attempt(() => splitLine(text));
  if (old instanceof SshwireError)
    return (/^[ \t]*/.exec(text)?.[0] ?? '') + formatEntry(entry) + (/\r$/.exec(text)?.[0] ?? '');
  const value = formatEntry(entry).slice(entry.keyword.length + 1);
  if (!old) return text;
  const lead = text
    .slice(0, old.start)
    .replace(old.keyword, () => entry.keyword)
    .replace(/\w$/, '$& ');
  // A comment after a command would become part of it.
  const keepsTail = !isCommand(entry.keyword) && !isCommand(old.keyword) && old.values.length > 0;
  return lead + value + (keepsTail ? text.slice(old.end) : (/\r$/.exec(text)?.[0] ?? ''));
}

/** What stays of a line that is removed: the comment at its end, if it has one. */
export function commentOf(text: string): string[] {
  const old = attempt(() => splitLine(text));
  const tail = old && !(old instanceof SshwireError) && !isCommand(old.keyword) ? text.slice(old.end).trimStart() : '';
  return tail.startsWith('#') ? [(/^[ \t]*/.exec(text)?.[0] ?? '') + tail] : [];
}

export function formatEntry({ keyword, values }: NewConfigEntry): string {
  if (typeof keyword !== 'string' || !meaningOf(keyword))
    throw new SshwireError('invalid-argument', unknownKeyword(String(keyword)));
  if (!Array.isArray(values)) throw new SshwireError('invalid-argument', 'values must be a list of strings');
  for (const value of values) requireSingleLine(value, `the value of ${keyword}`);
  requireFaithful(keyword, values);
  const text = `${keyword} ${(isRaw(keyword) ? values : values.map(quoteWord)).join(' ')}`;
  // Whatever we would refuse to read would stop ssh for every host.
  entryOn(text, 1);
  return text;
}

/** Words that would be read back as something else. */
function requireFaithful(keyword: string, values: readonly string[]): void {
  const meaning = meaningOf(keyword);
  const faults = [
    meaning === 'proxyJump' &&
      /[\s#]/.test(values.join(' ')) &&
      'give the jumps as one text, with only commas between them',
    isCommand(keyword) && values.length > 1 && values.some((word) => /\s/.test(word)) && 'give the command as one text',
    meaning === 'sendEnv' && values.some((name) => /\s/.test(name)) && 'give the names as a list',
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new SshwireError('malformed', `${keyword}: ${fault}`);
}

function isCommand(keyword: string): boolean {
  return isRaw(keyword) && meaningOf(keyword) !== 'proxyJump';
}

export function isRaw(keyword: string): boolean {
  const meaning = meaningOf(keyword);
  return isSetting(meaning) && KEYWORDS[meaning].isRaw === true;
}

export function lineEndOf({ lines }: Pick<SshConfig, 'lines'>): string {
  return lines[0]?.text.endsWith('\r') ? '\r' : '';
}
