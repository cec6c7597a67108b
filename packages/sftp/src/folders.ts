import { SshwireError } from '@sshwire/wire';
import { OpenFile } from './files/open-file.js';
import { ignoreMissing, ignoreRefusal } from './protocol/failures.js';
import { CONCURRENCY, MAX_DEPTH } from './protocol/limits.js';
import * as requests from './protocol/requests.js';
import type { Session } from './protocol/session.js';
import { type DirectoryEntry, statsOf } from './stats.js';

/** A listing is held whole, so a server must not be able to go on for ever. */
export const MAX_ENTRIES = 1_000_000;
const MAX_NAMES_LENGTH = 2 ** 27;

export function joinRemote(folder: string, name: string): string {
  return folder === '' || folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

/** Without `.` and `..`. Every name is safe to join to the folder's path. */
export async function listFolder(session: Session, path: string): Promise<DirectoryEntry[]> {
  const folder = new OpenFile(session, path, await session.request(requests.opendir, { path }, path));
  return folder.closeAfter(async () => {
    const entries: DirectoryEntry[] = [];
    let count = 0;
    let length = 0;
    for (;;) {
      const names = await folder.request(requests.readdir, {});
      if (names.length === 0) return entries;
      for (const { name, attributes } of names) {
        if (/^$|[/\0]/.test(name))
          throw new SshwireError('malformed', `cannot list ${path}: the server sent "${name}", which is no file name`);
        length += name.length;
        if (++count > MAX_ENTRIES || length > MAX_NAMES_LENGTH)
          throw new SshwireError('limit-exceeded', `cannot list ${path}: it has too many entries`);
        if (name !== '.' && name !== '..') entries.push({ name, ...statsOf(attributes) });
      }
    }
  });
}

/** Makes a folder and its missing parents. One that exists is no error. */
export async function makeFolders(session: Session, path: string, mode: number | undefined): Promise<void> {
  const exists = async (): Promise<boolean> =>
    statsOf((await session.request(requests.stat, { path }, path).catch(ignoreRefusal)) ?? {}).isDirectory();
  if (await exists()) return;
  const parent = path.split('/').filter(Boolean).slice(0, -1).join('/');
  if (parent !== '') await makeFolders(session, path.startsWith('/') ? `/${parent}` : parent, mode);
  try {
    await session.request(requests.mkdir, { path, attributes: { mode } }, path);
  } catch (error) {
    // Another call may have been quicker.
    if (!(await exists())) throw error;
  }
}

export interface RemoveOptions {
  /** Remove a folder with all that is in it. */
  readonly recursive?: boolean | undefined;
  /** A missing path is no error. */
  readonly force?: boolean | undefined;
}

/** Removes a link itself, never what it points to. */
export async function remove(session: Session, given: string, options: RemoveOptions, depth = 0): Promise<void> {
  // With a slash at its end, the name of a link would stand for its target.
  const path = typeof given === 'string' ? given.replace(/(?<=[^/])\/+$/, '') : given;
  const looking = session.request(requests.lstat, { path }, path);
  const attributes = await (options.force ? looking.catch(ignoreMissing) : looking);
  if (!attributes) return;
  if (!statsOf(attributes).isDirectory()) return void (await session.request(requests.remove, { path }, path));
  if (!options.recursive) throw new SshwireError('wrong-kind', `cannot remove ${path}: it is a folder; set recursive`);
  // Such a folder would be emptied, and then could not be removed.
  if (/^\/*$|(?:^|\/)\.\.?$/.test(path))
    throw new SshwireError('invalid-argument', `cannot remove "${path}": give the folder's own name`);
  if (depth > MAX_DEPTH) throw tooDeep(path);
  const entries = await listFolder(session, path);
  const removeEntry = ({ name }: DirectoryEntry): Promise<void> =>
    remove(session, joinRemote(path, name), options, depth + 1);
  const files = entries.filter((entry) => !entry.isDirectory());
  while (files.length > 0) await Promise.all(files.splice(-CONCURRENCY).map(removeEntry));
  for (const entry of entries) if (entry.isDirectory()) await removeEntry(entry);
  await session.request(requests.rmdir, { path }, path);
}

export function tooDeep(path: string): SshwireError {
  return new SshwireError('limit-exceeded', `${path} lies more than ${MAX_DEPTH} folders deep`);
}
