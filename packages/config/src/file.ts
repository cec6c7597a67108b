import { splitExactLines, type TextInput } from '@sshwire/text';
import { matchPatternList } from '@sshwire/text/match';
import { type ErrorCode, SshwireError } from '@sshwire/wire';
import { attempt, quoteName } from '@sshwire/wire/support';
import { causeOfRefusal, KEY_BODY, PRIVATE_KEY_END, PRIVATE_KEY_START } from './causes.js';
import { parseCriteria } from './criteria.js';
import { type Keyword, onlyValue, valuesOf } from './keywords/keyword.js';
import { isSetting, keywordMeantBy, meaningOf } from './keywords/names.js';
import { KEYWORDS } from './keywords/table.js';
import { type Arguments, splitLine } from './syntax.js';

/** A line that has a keyword. */
export interface ConfigEntry extends Arguments {
  /** As written. */
  readonly keyword: string;
  /** Counted from 1. */
  readonly line: number;
}

/** A line on which ssh would stop, or which it would misread. */
export interface ConfigProblem {
  readonly line: number;
  readonly code: ErrorCode;
  readonly message: string;
}

export interface SshConfig {
  readonly kind: 'ssh_config';
  /** The name that origins and errors give it. */
  readonly file: string | undefined;
  readonly entries: readonly ConfigEntry[];
  readonly problems: readonly ConfigProblem[];
  /** Every line as it came, without its LF. */
  readonly lines: readonly { readonly text: string; readonly entry?: ConfigEntry }[];
}

export const MAX_CONFIG_LENGTH: number = 16 * 1024 * 1024;
const BYTE_ORDER_MARK = 'ssh cannot read a byte-order mark or UTF-16; save the file as plain UTF-8';
const LONE_CR = 'a CR alone does not end a line for ssh; save the file with LF line endings';
const MAX_IGNORED = 100;
export const MAX_LINES = 200_000;
export const MAX_VALUES = 400_000;

/**
 * Reads one file as ssh does, without following Include. A bad line goes to `problems`; only a limit makes it throw: 16 MiB,
 * 200,000 lines, 400,000 values, or 1 MiB in a line.
 */
export function parseSshConfig(input: TextInput, file?: string): SshConfig {
  if (input?.length > MAX_CONFIG_LENGTH)
    throw new SshwireError('limit-exceeded', 'the file is longer than the limit of 16 MiB');
  const entries: ConfigEntry[] = [];
  const problems: ConfigProblem[] = [];
  let ignored: string[] = [];
  let [isInKey, hasBegin, valueCount] = [false, false, 0];
  const lines = splitExactLines(input, MAX_LINES).map((text, index, texts) => {
    const line = index + 1;
    const hasMark = index === 0 && text.startsWith('\ufeff');
    if (hasMark) problems.push({ line, code: 'malformed', message: BYTE_ORDER_MARK });
    // A key that has lost its BEGIN line ends with its base64, of which the last line may be short.
    const mayBeKey = /^\s*[A-Za-z\d+/]+=*\s*$/.test(text);
    isInKey &&= hasBegin || mayBeKey || !text.trim() || PRIVATE_KEY_END.test(text);
    const isBegin = !text.trimStart().startsWith('#') && PRIVATE_KEY_START.test(text);
    if (!isInKey && (isBegin || (mayBeKey && (KEY_BODY.test(text) || PRIVATE_KEY_END.test(texts[line] ?? ''))))) {
      hasBegin = isBegin;
      problems.push({
        line,
        code: 'wrong-kind',
        message: 'this is a private key, not ssh_config; name its file with IdentityFile or -i',
      });
      isInKey = true;
    }
    if (isInKey) {
      isInKey = !PRIVATE_KEY_END.test(text);
      return { text };
    }
    const content = hasMark ? text.slice(1) : text;
    const entry = attempt(() => entryOn(content, line));
    if (/\r[ \t]*[A-Za-z]+[ \t=]/.test(text)) problems.push({ line, code: 'malformed', message: LONE_CR });
    if (!entry) return { text };
    if (entry instanceof SshwireError) {
      problems.push({ line, code: entry.code, message: withCause(entry.reason, content) });
      return { text };
    }
    valueCount += entry.values.length;
    if (valueCount > MAX_VALUES)
      throw new SshwireError('limit-exceeded', 'the file has more than the limit of 400,000 values');
    const meaning = meaningOf(entry.keyword);
    if (meaning === 'ignoreUnknown')
      ignored = [...ignored, ...(entry.values[0]?.toLowerCase().split(',') ?? [])].slice(0, MAX_IGNORED);
    if (!meaning && !isIgnored(entry.keyword, ignored))
      problems.push({ line, code: 'unsupported', message: withCause(unknownKeyword(entry.keyword), content) });
    entries.push(entry);
    return { text, entry };
  });
  return { kind: 'ssh_config', file, entries: Object.freeze(entries), problems, lines };
}

function withCause(reason: string, text: string): string {
  const cause = reason.startsWith(BYTE_ORDER_MARK) ? undefined : causeOfRefusal(text);
  return cause ? `${reason}; ${cause}` : reason;
}

/** A file's problems on one platform. Windows' ssh reads a UTF-8 byte-order mark. */
export function problemsOn({ problems }: SshConfig, isWindows: boolean): readonly ConfigProblem[] {
  return isWindows ? problems.filter(({ message }) => message !== BYTE_ORDER_MARK) : problems;
}

/** The first problem on which ssh stops whatever the host. An unknown keyword is not one: an IgnoreUnknown elsewhere may cover it. */
export function stoppingProblem(config: SshConfig, isWindows: boolean): ConfigProblem | undefined {
  return problemsOn(config, isWindows).find(
    ({ line, message }) => message === BYTE_ORDER_MARK || (!config.lines[line - 1]?.entry && message !== LONE_CR),
  );
}

export function entryOn(text: string, line: number): ConfigEntry | undefined {
  if (/^\ufeff|^\udcff\udcfe|^\udcfe\udcff/.test(text))
    throw new SshwireError('malformed', `${BYTE_ORDER_MARK}, without one`);
  const words = splitLine(text);
  if (!words) return undefined;
  const { keyword, values, raw } = words;
  const fault = attempt(() => requireSound(keyword, words));
  if (fault)
    throw new SshwireError(fault.code, `${meaningOf(keyword) ? keyword : quoteName(keyword)}: ${fault.reason}`);
  return Object.freeze({ keyword, values: Object.freeze(values.slice()), raw, line });
}

function requireSound(keyword: string, line: Arguments): undefined {
  if (line.raw === '') throw new SshwireError('malformed', 'a value is missing');
  const meaning = meaningOf(keyword);
  if (meaning === 'Match') parseCriteria(line.values);
  else if (meaning === 'ignoreUnknown' && line.raw.split(',').length > MAX_IGNORED)
    throw new SshwireError('limit-exceeded', `there are more than ${MAX_IGNORED} patterns`);
  else if (meaning === 'RefuseConnection') onlyValue(line);
  else if ((meaning === 'Host' || meaning === 'Include') && line.values.length > 0) valuesOf(line, Infinity);
  else if (isSetting(meaning)) requireReadable(KEYWORDS[meaning], line);
}

/** What a variable stands for is known only when resolving. */
function requireReadable(keyword: Keyword<unknown>, line: Arguments): void {
  let hasVariable = false;
  const result = attempt(() =>
    keyword.read(line, (text) => {
      hasVariable ||= text.includes('${');
      return text;
    }),
  );
  if (result instanceof SshwireError && !hasVariable) throw result;
}

export function isIgnored(keyword: string, patterns: readonly string[]): boolean {
  return matchPatternList(keyword.toLowerCase(), patterns) === 'match';
}

export function unknownKeyword(keyword: string): string {
  const meant = keywordMeantBy(keyword);
  return `${quoteName(keyword)} is not a keyword of ssh${meant ? `; did you mean ${meant}?` : ''}`;
}

export function requireParsed<Config extends Pick<SshConfig, 'lines'>>(config: Config): Config {
  if (Array.isArray(config?.lines)) return config;
  throw new SshwireError('invalid-argument', 'expected what parseSshConfig returns');
}
