import { editFile, requireHeapFor } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import { encodeText, equalBytes } from '@sshwire/wire/bytes';
import { requireKnownMembers } from '@sshwire/wire/support';
import {
  type AuthorizedKeys,
  formatAuthorizedKeys,
  type NewAuthorizedKey,
  parseAuthorizedKeys,
} from '../authorized-keys/file.js';
import { formatKnownHosts, type KnownHost, type KnownHosts, parseKnownHosts } from '../known-hosts/file.js';
import { parsedSize } from '../lines/parsed-size.js';
import type { TrustFile, Writable } from '../lines/trust-file.js';

/** The file as read, as changed and as written. */
const COPIES_IN_AN_EDIT = 3;

export interface TrustFileEditOptions {
  /** Whether a missing file counts as empty, and is created if the change adds to it. By default it does. */
  readonly create?: boolean | undefined;
  /** Keep what the file held in `PATH.old`, as `ssh-keygen -R` does. */
  readonly backup?: boolean | undefined;
}

/** The file as it was read, and as it is now. */
export interface TrustFileEdit<File> {
  readonly before: File;
  readonly after: File;
  readonly changed: boolean;
}

interface Format<File, Entry> {
  readonly parse: (bytes: Uint8Array) => File;
  readonly format: (file: Writable<Entry>) => string;
  readonly isPrivate: boolean;
}

/**
 * Reads the file, passes it to `change`, and replaces it with the result in one step, under a lock. If another program changes
 * the file meanwhile, `change` is called again. It keeps the owner and mode; a new file has mode 0600. If `change`
 * returns only a list of entries, comments and unreadable lines stay too.
 * A file that cannot be read or written is `unavailable`, and a private key or UTF-16 `wrong-kind`.
 */
export function editAuthorizedKeys(
  path: string,
  change: (file: AuthorizedKeys) => Writable<NewAuthorizedKey>,
  options: TrustFileEditOptions = {},
): Promise<TrustFileEdit<AuthorizedKeys>> {
  return edit(path, change, options, { parse: parseAuthorizedKeys, format: formatAuthorizedKeys, isPrivate: true });
}

/** `editAuthorizedKeys` for known_hosts. A new file has mode 0644. */
export function editKnownHosts(
  path: string,
  change: (file: KnownHosts) => Writable<KnownHost>,
  options: TrustFileEditOptions = {},
): Promise<TrustFileEdit<KnownHosts>> {
  return edit(path, change, options, { parse: parseKnownHosts, format: formatKnownHosts, isPrivate: false });
}

async function edit<File extends TrustFile<Entry>, Entry extends object>(
  path: string,
  change: (file: File) => Writable<Entry>,
  options: TrustFileEditOptions,
  { parse, format, isPrivate }: Format<File, Entry>,
): Promise<TrustFileEdit<File>> {
  if (typeof path !== 'string' || path === '' || typeof change !== 'function')
    throw new SshwireError('invalid-argument', 'expected a path, then a function that returns the changed file');
  requireKnownMembers(options, ['create', 'backup']);
  const { create = true, backup = false } = options;
  return editFile(path, { mayCreate: create, keepsOld: backup, isPrivate }, (bytes) => {
    const before = requireRightFile(parse(bytes));
    requireHeapFor(COPIES_IN_AN_EDIT * parsedSize(bytes.length, before.lines.length));
    const result = requireResult(change(before), before.kind);
    const content = encodeText(format('lines' in result ? result : { lines: before.lines, entries: result }));
    return { content, result: { before, after: parse(content), changed: !equalBytes(content, bytes) } };
  });
}

function requireRightFile<File extends TrustFile<unknown>>(file: File): File {
  const { entries, lines, kind } = file;
  if (entries.length > 0 || !lines.some(({ text }) => /^-{4}.BEGIN .*PRIVATE|^PuTTY-User-Key|\0/.test(text)))
    return file;
  const name = kind === 'known_hosts' ? 'a known_hosts file that ssh' : 'an authorized_keys file that sshd';
  throw new SshwireError('wrong-kind', `this is not ${name} could read, so it was left alone`);
}

function requireResult<Entry>(result: Writable<Entry>, kind: string): Writable<Entry> {
  if (
    Array.isArray(result) ||
    (Array.isArray(Object(result).entries) && 'lines' in result && (Object(result).kind ?? kind) === kind)
  )
    return result;
  throw new SshwireError('invalid-argument', `the change must return the changed ${kind} file, so it cannot be async`);
}
