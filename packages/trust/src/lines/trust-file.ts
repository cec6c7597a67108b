import { splitExactLines, type TextInput } from '@sshwire/text';
import { type ErrorCode, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { KeyField } from './key-field.js';
import { causeOfRefusal, hiddenFault } from './likely-cause.js';
import type { Lookup } from './lookup.js';
import { parsedSize } from './parsed-size.js';

const MAX_PROBLEMS = 10_000;
const TOO_MANY = {
  code: 'limit-exceeded',
  message: 'more than 10,000 lines have problems, and those from here on are not listed',
} as const;

/** A line that OpenSSH would skip, or would not read as its writer meant. */
export interface LineProblem {
  readonly line: number;
  readonly code: ErrorCode;
  readonly message: string;
}

export interface Numbered {
  /** Counted from 1. */
  readonly line: number;
}

/**
 * A file of one entry a line. To edit it, format a copy with other `entries`: one that keeps its `line` takes that line's
 * place, any other is added at the end, and every line that is not edited stays byte for byte.
 */
export interface TrustFile<Entry, Kind extends string = string> {
  readonly kind: Kind;
  readonly entries: readonly (Entry & Numbered)[];
  /** The first 10,000, and then one with the code `limit-exceeded` if there are more. */
  readonly problems: readonly LineProblem[];
  /** Every line as it came, without its LF. */
  readonly lines: readonly { readonly text: string; readonly entry?: Entry & Numbered }[];
}

/** A parsed file, perhaps with other entries; or just entries, for a new file. */
export type Writable<Entry> =
  (Pick<TrustFile<Entry>, 'lines'> & { readonly entries: readonly (Entry & Partial<Numbered>)[] }) | readonly Entry[];

/** The lines from which each list of entries was read, by which a file is known to be as the parser left it. */
const sources = new WeakMap<object, object>();

export function parseTrustFile<Entry extends KeyField, const Kind extends string>(
  kind: Kind,
  input: TextInput,
  parseLine: (text: string) => Entry,
  firstLine = 1,
): TrustFile<Entry, Kind> {
  const entries: (Entry & Numbered)[] = [];
  const problems: LineProblem[] = [];
  const report = (problem: LineProblem): void => {
    if (problems.length <= MAX_PROBLEMS)
      problems.push(problems.length < MAX_PROBLEMS ? problem : { ...problem, ...TOO_MANY });
  };
  const texts = splitExactLines(input, undefined, (count) => parsedSize(input.length, count));
  const lines = texts.map((text, index) => {
    const line = firstLine + index;
    const content = contentOf(text);
    const result = content === '' ? undefined : attempt(() => parseLine(content));
    if (result instanceof SshwireError) {
      const cause = causeOfRefusal(text, kind);
      report({ line, code: result.code, message: cause ? `${result.reason}; ${cause}` : result.reason });
      return { text };
    }
    const fault = hiddenFault(text, kind, result?.comment);
    if (fault) report({ line, code: 'malformed', message: fault });
    if (!result) return { text };
    // A change in place would be verified but never written, so it must fail loudly.
    const entry = Object.assign(result, { line });
    freeze(entry);
    entries.push(entry);
    return { text, entry };
  });
  sources.set(entries, lines);
  return { kind, entries: Object.freeze(entries), problems, lines };
}

/** The file with more entries. It reads only the new lines where it can, as people add keys by the thousand. */
export function withAdded<Entry extends KeyField, New extends object, Kind extends string>(
  file: TrustFile<Entry, Kind>,
  news: readonly New[],
  { parseLine, formatLine, lookup }: LineFormat<Entry, New>,
): TrustFile<Entry, Kind> {
  const isAsParsed = sources.get(file.entries) === file.lines && file.lines.at(-1)?.text === '';
  if (!isAsParsed) {
    const text = formatTrustFile<Entry | New>(file, formatLine);
    const ended = text === '' || text.endsWith('\n') ? text : `${text}\n`;
    return withAdded(parseTrustFile(file.kind, ended, parseLine), news, { parseLine, formatLine, lookup });
  }
  const added = parseTrustFile(
    file.kind,
    news.map((entry) => `${formatLine(entry)}${lineEndOf(file.lines)}\n`).join(''),
    parseLine,
    file.lines.length,
  );
  const entries = Object.freeze(file.entries.concat(added.entries));
  const lines = file.lines.slice(0, -1).concat(added.lines);
  sources.set(entries, lines);
  lookup.extend(file.entries, entries);
  return { kind: file.kind, entries, problems: [...file.problems, ...added.problems], lines };
}

export interface LineFormat<Entry, New> {
  readonly parseLine: (text: string) => Entry;
  readonly formatLine: (entry: Entry | New) => string;
  readonly lookup: Lookup<Entry & Numbered>;
}

function lineEndOf(lines: TrustFile<unknown>['lines']): string {
  return lines[0]?.text.endsWith('\r') ? '\r' : '';
}

function freeze(value: object): void {
  Object.freeze(value);
  for (const [name, member] of Object.entries(value)) {
    if (name !== 'key' && typeof member === 'object' && member !== null) freeze(member);
  }
}

/** What OpenSSH reads of a line: nothing of a comment, and nothing after a NUL. */
function contentOf(text: string): string {
  const end = text.indexOf('\0');
  const content = (end < 0 ? text : text.slice(0, end)).replace(/^[ \t]+/, '');
  return content.startsWith('#') || content === '\r' ? '' : content;
}

export function formatTrustFile<Entry extends object>(
  file: Writable<Entry>,
  formatLine: (entry: Entry) => string,
): string {
  if (typeof file !== 'object' || file === null) throw notParsed();
  const { lines, entries } = 'lines' in file ? file : { lines: [], entries: file };
  if (!Array.isArray(entries)) throw notParsed();
  const lineEnd = lineEndOf(lines);
  const written = lines.map(({ text, entry }) => (entry ? [] : [text]));
  const added: string[] = [];
  for (const entry of entries) {
    if (typeof entry !== 'object' || entry === null)
      throw new SshwireError('invalid-argument', 'an entry must be an object with a key');
    const index = 'line' in entry ? Number(entry.line) - 1 : -1;
    const original = lines[index];
    if (original && original.entry === entry) written[index]?.push(original.text);
    // A frozen entry is another file's, and its number means nothing here.
    else (original?.entry && !Object.isFrozen(entry) ? written[index] : added)?.push(formatLine(entry) + lineEnd);
  }
  const kept = written.flat();
  if (added.length === 0 && written.at(-1)?.length !== 0) return kept.join('\n');
  return [...(lines.at(-1)?.text === '' ? kept.slice(0, -1) : kept), ...added, ''].join('\n');
}

export function entriesOf<Entry, Kind extends string>(
  file: TrustFile<Entry, Kind>,
  kind: NoInfer<Kind>,
): TrustFile<Entry>['entries'] {
  if (file?.kind === kind && Array.isArray(file.entries)) return file.entries;
  throw notParsed();
}

function notParsed(): SshwireError {
  return new SshwireError(
    'invalid-argument',
    'expected a parsed file; pass its text to the matching parse function first',
  );
}
