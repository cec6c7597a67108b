import type { TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers } from '@sshwire/wire/support';
import { formatKeyField, identityOf, type KeyField, parseKeyField, splitOptions } from '../lines/key-field.js';
import { createLookup, type Lookup } from '../lines/lookup.js';
import { formatTrustFile, type Numbered, parseTrustFile, type TrustFile, type Writable } from '../lines/trust-file.js';
import { type AuthorizedKeyOptions, formatOptions, parseOptions } from './options.js';

/** One line of authorized_keys. */
export interface AuthorizedKey extends KeyField {
  readonly options: AuthorizedKeyOptions;
}

/** A line to write, which needs no options. */
export type NewAuthorizedKey = KeyField & Partial<AuthorizedKey>;

export type AuthorizedKeys = TrustFile<AuthorizedKey, 'authorized_keys'>;

export const linesWithKey: Lookup<AuthorizedKey & Numbered> = createLookup(({ key }) => [identityOf(key)]);

/** Reads the file as sshd does, without repair. A bad line goes to `problems`; only a limit makes it throw. */
export function parseAuthorizedKeys(input: TextInput): AuthorizedKeys {
  const file = parseTrustFile('authorized_keys', input, parseLine);
  linesWithKey(file.entries);
  return file;
}

/** Reads one line. A bad one throws what `problems` would say; none, or several, is `malformed`. */
export function parseAuthorizedKey(input: TextInput): AuthorizedKey {
  const {
    entries: [entry, another],
    problems: [problem],
  } = parseTrustFile('authorized_keys', input, parseLine);
  if (problem) throw new SshwireError(problem.code, problem.message);
  if (!entry || another) throw new SshwireError('malformed', 'expected exactly one key');
  return { options: entry.options, key: entry.key, comment: entry.comment };
}

/** The text of a file. It fails as `formatAuthorizedKey` does, for an entry that is new or changed. */
export function formatAuthorizedKeys(file: Writable<NewAuthorizedKey>): string {
  return formatTrustFile(file, formatAuthorizedKey);
}

/**
 * One line, without a line ending. A value that could leave its quotes or its line is `malformed`, and an option that
 * does not exist is `invalid-argument`.
 */
export function formatAuthorizedKey(entry: NewAuthorizedKey): string {
  requireKnownMembers(entry, ['key', 'comment', 'options', 'line']);
  return `${formatOptions(entry.options ?? {})} ${formatKeyField(entry)}`.trimStart();
}

export function parseLine(text: string): AuthorizedKey {
  const [options, keyField] = splitOptions(text);
  return { options: options === '' ? {} : parseOptions(options), ...parseKeyField(keyField) };
}
