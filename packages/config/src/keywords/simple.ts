// The kinds of value that many keywords share.
import { parseDuration } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { badValue, KEEP, type Keyword, onlyValue, valuesOf } from './keyword.js';

type Expand = Keyword<string>['expand'];

const MAX_INTEGER = 2 ** 31 - 1;
const MAX_FILES = 100;

/** The usual ones of /etc/services, which only ssh itself can look up. */
const SERVICES = new Map(
  Object.entries({
    ftp: 21,
    ssh: 22,
    telnet: 23,
    smtp: 25,
    domain: 53,
    http: 80,
    www: 80,
    imap: 143,
    ldap: 389,
    https: 443,
    socks: 1080,
    mysql: 3306,
    postgresql: 5432,
  }),
);

export const YES_OR_NO: Readonly<Record<string, boolean>> = { yes: true, no: false, true: true, false: false };

export function oneOf<const T>(words: Readonly<Record<string, T>>, text: string): T {
  const [, value] = Object.entries(words).find(([word]) => word === text.toLowerCase()) ?? [];
  if (value === undefined) throw badValue(text, `one of ${Object.keys(words).join(', ')}`);
  return value;
}

export function flag(fallback: boolean, words: Readonly<Record<string, boolean>> = YES_OR_NO): Keyword<boolean> {
  return { ...choice(fallback, words), print: (isOn) => (isOn ? 'yes' : 'no') };
}

export function choice<const T>(fallback: NoInfer<T>, words: Readonly<Record<string, T>>): Keyword<T> {
  return { fallback, read: (line) => oneOf(words, onlyValue(line)), print: String };
}

/** Words that stand for themselves, in any case. */
export function named<const T extends string>(...names: readonly T[]): Record<string, T> {
  return Object.fromEntries(names.map((name) => [name.toLowerCase(), name]));
}

export function wholeNumber(text: string, most: number = MAX_INTEGER): number {
  if (/^\s*(?:\+?\d+|-0+)$/.test(text) && Number(text) <= most) return Math.abs(Number(text));
  throw badValue(text, `a number from 0 to ${most}`);
}

export function portNumber(text: string, least = 1): number {
  const port = SERVICES.get(text) ?? (/^\s*\+?\d+$/.test(text) ? Number(text) : -1);
  if (port >= least && port <= 65_535) return port;
  throw badValue(text, `a port from ${least} to 65535`);
}

export function count(fallback: number): Keyword<number> {
  return { fallback, read: (line) => wholeNumber(onlyValue(line)), print: String };
}

export function seconds<T extends number | undefined>(fallback: T): Keyword<number | T> {
  return {
    fallback,
    read: (line) => (onlyValue(line) === 'none' ? KEEP : parseDuration(onlyValue(line))),
    print: (value) => String(value ?? 'none'),
  };
}

export function word<T extends string | undefined>(fallback: T): Keyword<string | T> {
  return { fallback, read: onlyValue, print: (value) => value };
}

/** A word for which `none` means that there is none. */
export function optional(expand?: Expand, fallback?: string): Keyword<string | undefined> {
  return {
    fallback,
    read: (line) => unlessNone(onlyValue(line)),
    expand: (value, expander) => (value !== undefined && expand ? expand(value, expander) : value),
    print: (value) => value,
  };
}

export function command(expand?: Expand, isExpandedLate = false): Keyword<string | undefined> {
  return {
    ...optional(expand),
    read: ({ raw }) => unlessNone(raw.replace(/^[\s=]+/, '')),
    isExpandedLate,
    isRaw: true,
  };
}

/** The first line wins whole. `none` stands alone, for an empty list. */
export function list(
  fallback: readonly string[],
  check: (item: string, index: number, items: readonly string[]) => string = String,
): Keyword<readonly string[]> {
  return {
    fallback,
    read(line) {
      const items = valuesOf(line, Infinity);
      if (!items.some((item) => unlessNone(item) === undefined)) return items.map(check);
      if (items.length > 1) throw new SshwireError('malformed', '"none" must stand alone');
      return [];
    },
    print: (items) => items.join(' ') || 'none',
  };
}

export function paths(fallback: readonly string[]): Keyword<readonly string[]> {
  return { ...list(fallback), expand: (items, { path }) => items.map(path) };
}

/** Each line adds one. */
export function files(fallback: readonly string[]): Keyword<readonly string[]> {
  return {
    fallback,
    read: (line) => [onlyValue(line)],
    combine(earlier = [], later) {
      if (earlier.length >= MAX_FILES)
        throw new SshwireError('limit-exceeded', `there are more than ${MAX_FILES} such files`);
      return later.every((file) => earlier.includes(file)) ? earlier : [...earlier, ...later];
    },
    print: (items) => items,
  };
}

function unlessNone(text: string): string | undefined {
  return text.toLowerCase() === 'none' ? undefined : text;
}
