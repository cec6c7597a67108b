import type { TextInput } from '@sshwire/text';
import { formatTime, parseTime } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers } from '@sshwire/wire/support';
import { formatKeyField, identityOf, type KeyField, parseKeyField, splitOptions } from '../lines/key-field.js';
import { createLookup, type Lookup } from '../lines/lookup.js';
import { formatList, formatOption, malformedOption, readOptions, unknownOption } from '../lines/options.js';
import { formatTrustFile, type Numbered, parseTrustFile, type TrustFile, type Writable } from '../lines/trust-file.js';

/** The options of a line, as ssh-keygen(1) describes them. Unlike a certificate's, both times are inclusive. */
export interface AllowedSignerOptions {
  readonly certAuthority?: boolean;
  /** Patterns. */
  readonly namespaces?: readonly string[];
  readonly validAfter?: Date;
  readonly validBefore?: Date;
}

/** One line of allowed_signers. */
export interface AllowedSigner extends KeyField {
  /** Patterns, such as `*@example.com`. */
  readonly principals: readonly string[];
  readonly options: AllowedSignerOptions;
}

/** A line to write, which needs no options. */
export type NewAllowedSigner = Omit<AllowedSigner, 'options'> & Partial<AllowedSigner>;

export type AllowedSigners = TrustFile<AllowedSigner, 'allowed_signers'>;

/** The field ends at a blank, or at the quote that closes its first one. */
const PRINCIPALS = /^([^ \t\r"]*)(?:"([^"]*)"|[ \t\r])[ \t\r]*/;

export const linesWithKey: Lookup<AllowedSigner & Numbered> = createLookup(({ key }) => [identityOf(key)]);

/** Reads the file as ssh-keygen does, without repair. A bad line goes to `problems`; only a limit makes it throw. */
export function parseAllowedSigners(input: TextInput): AllowedSigners {
  return parseTrustFile('allowed_signers', input, parseLine);
}

/**
 * The text of a file. In a new or changed entry, a value that could leave its quotes or its line is `malformed`, and an
 * option that does not exist is `invalid-argument`.
 */
export function formatAllowedSigners(file: Writable<NewAllowedSigner>): string {
  return formatTrustFile(file, formatLine);
}

function parseLine(text: string): AllowedSigner {
  const [field, bare = '', quoted = ''] = PRINCIPALS.exec(text) ?? [];
  if (!field) throw new SshwireError('malformed', 'expected principals, then a key');
  const [options, keyField] = splitOptions(text.slice(field.length));
  return { principals: (bare + quoted).split(','), options: parseOptions(options), ...parseKeyField(keyField) };
}

function parseOptions(text: string): AllowedSignerOptions {
  if (text.endsWith(',')) throw new SshwireError('malformed', 'the options end in a comma');
  let options: AllowedSignerOptions = {};
  const seen = new Set<string>();
  for (const { name, value } of readOptions(text)) {
    if (value !== undefined && seen.has(name)) throw malformedOption(name, 'appears too often');
    seen.add(name);
    options = { ...options, ...parseOption(name, value) };
  }
  const { validAfter, validBefore } = options;
  if (validAfter?.getTime() === 0 || (validBefore && validBefore <= (validAfter ?? new Date(0)))) {
    throw new SshwireError('malformed', 'valid-after must be after 1970 began, and valid-before after that');
  }
  return options;
}

function parseOption(name: string, value: string | undefined): AllowedSignerOptions {
  if (name === 'cert-authority' && value === undefined) return { certAuthority: true };
  if (name === 'namespaces' && value !== undefined) return { namespaces: value.split(',') };
  if (name === 'valid-after' && value !== undefined) return { validAfter: parseTime(value) };
  if (name === 'valid-before' && value !== undefined) return { validBefore: parseTime(value) };
  throw unknownOption(name);
}

function formatLine(entry: NewAllowedSigner): string {
  requireKnownMembers(entry, ['principals', 'key', 'comment', 'options', 'line']);
  const principals = formatList(entry.principals, 'the principals');
  if (/["\p{Cc}]/u.test(principals))
    throw new SshwireError('malformed', 'a principal cannot hold a quote or a control character');
  const field = /^#|\s/.test(principals) ? `"${principals}"` : principals;
  return [field, formatOptions(entry.options ?? {}), formatKeyField(entry)].filter(Boolean).join(' ');
}

function formatOptions(options: AllowedSignerOptions): string {
  requireKnownMembers(options, ['certAuthority', 'namespaces', 'validAfter', 'validBefore']);
  const { certAuthority, namespaces, validAfter, validBefore } = options;
  if (certAuthority && certAuthority !== true)
    throw new SshwireError('invalid-argument', 'certAuthority must be true or false');
  const parts = [
    certAuthority === true && 'cert-authority',
    namespaces !== undefined && formatOption('namespaces', formatList(namespaces, 'the namespaces')),
    validAfter !== undefined && formatOption('valid-after', formatTime(validAfter)),
    validBefore !== undefined && formatOption('valid-before', formatTime(validBefore)),
  ];
  const text = parts.filter(Boolean).join(',');
  // Whatever we would refuse to read, OpenSSH would skip.
  parseOptions(text);
  return text;
}
