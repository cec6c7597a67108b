// How a copy takes its name on the target's side.
import { randomUUID } from 'node:crypto';
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import { hasCode, ignoreMissing, ignoreRefusal } from '../protocol/failures.js';
import { hasType, type Stats } from '../stats.js';
import type { Item } from './plan.js';
import type { Side } from './side.js';

/** Without the set-id and sticky bits. */
const PERMISSIONS = 0o777;

/** Where and how to write a file's bytes. */
export interface Destination {
  readonly path: string;
  readonly flag: 'w' | 'wx';
  readonly mode: number;
  readonly sync: boolean;
  /** A device or a pipe, on which a call may wait for ever. */
  readonly isSpecial?: boolean;
}

export interface Placing {
  readonly preserve?: boolean | undefined;
  readonly inPlace?: boolean | undefined;
  readonly fsync?: boolean | undefined;
  /** The caller named this target, so it may be a link or a device. What lies below it is never written through. */
  readonly isNamed: boolean;
}

export async function placeFolder(side: Side, { target, stats }: Item, isNamed: boolean): Promise<void> {
  const old = await (isNamed ? side.stat(target) : side.lstat(target)).catch(ignoreMissing);
  // Its owner must be able to fill it.
  if (!old) await side.mkdir(target, { mode: ((stats.mode ?? PERMISSIONS) & PERMISSIONS) | 0o700 });
  else if (hasType(old) && !old.isDirectory()) throw inTheWay(target, old, 'folder');
}

/** The file ends whole and new, or as it was: `write` fills a neighbour, which then takes the name. */
export async function placeFile(
  side: Side,
  item: Item,
  { preserve, inPlace, fsync, isNamed }: Placing,
  write: (destination: Destination) => Promise<void>,
): Promise<void> {
  const { target, old } = await findTarget(side, item.target, isNamed);
  const isSpecial = old !== undefined && hasType(old) && !old.isFile();
  if (isSpecial && (old.isDirectory() || (inPlace && !isNamed))) throw inTheWay(target, old, 'file');
  const replaced = isSpecial ? undefined : old;
  const mode = ((preserve ? undefined : replaced?.mode) ?? item.stats.mode ?? 0o666) & PERMISSIONS;
  const sync = fsync ?? replaced !== undefined;

  // A device or a pipe must stay what it is.
  if (isSpecial && isNamed) return write({ path: target, flag: 'w', mode, sync: false, isSpecial });
  if (inPlace) {
    await write({ path: target, flag: 'w', mode, sync });
    if (preserve) await copyTimesAndMode(side, target, item.stats);
    return;
  }
  const path = side.beside(target, `.sshwire-${randomUUID()}.part`);
  try {
    await write({ path, flag: 'wx', mode, sync }).catch((error) => {
      // The file may be writable in a folder that is not.
      const isFolderLocked = replaced && hasCode(error, 'permission-denied') && error.reason.includes(printable(path));
      return isFolderLocked ? adviseInPlace(error) : Promise.reject(error);
    });
    if (replaced) await inherit(side, path, replaced, mode);
    if (preserve) await copyTimesAndMode(side, path, item.stats);
    await side.rename(path, target).catch(adviseInPlace);
  } catch (error) {
    await side.discard(path);
    throw underName(error, path, target);
  }
}

export async function copyTimesAndMode(side: Side, path: string, { mode, atime, mtime }: Stats): Promise<void> {
  if (atime && mtime) await side.utimes(path, atime, mtime);
  if (mode !== undefined) await side.chmod(path, mode & PERMISSIONS);
}

async function findTarget(side: Side, target: string, isNamed: boolean): Promise<{ target: string; old?: Stats }> {
  // A folder for uploads may allow nothing but writing. Any real obstacle shows when the file is opened.
  const old = await side.lstat(target).catch(ignoreRefusal);
  if (!old) return { target };
  if (!isNamed || !old.isSymbolicLink()) return { target, old };
  const linked = await side.stat(target);
  return { target: linked.isFile() ? await side.realpath(target) : target, old: linked };
}

/** As far as it is allowed: only root may give a file away, and some servers have neither owners nor modes. */
async function inherit(side: Side, path: string, { uid, gid }: Stats, mode: number): Promise<void> {
  if (uid !== undefined && gid !== undefined)
    await side
      .chown(path, uid, gid)
      .catch(async (error) => {
        ignoreRefusal(error);
        // Any member of the group may still keep that.
        await side.chown(path, (await side.lstat(path)).uid ?? uid, gid);
      })
      .catch(ignoreRefusal);
  // The group's rights must not pass to another group, which gets no more than everyone has.
  const group = (await side.lstat(path).catch(ignoreRefusal))?.gid ?? gid;
  await side.chmod(path, gid === undefined || group === gid ? mode : mode & (0o707 | (mode << 3))).catch(ignoreRefusal);
}

function inTheWay(target: string, old: Stats, wanted: string): SshwireError {
  const found = old.isDirectory() ? 'a folder' : old.isSymbolicLink() ? 'a link' : 'a file';
  return new SshwireError('wrong-kind', `cannot write the ${wanted} ${target}: ${found} has that name`);
}

function adviseInPlace(error: unknown): never {
  if (!hasCode(error, 'unavailable', 'unsupported', 'permission-denied')) throw error;
  throw new SshwireError(error.code, `${error.reason}. With inPlace, no temporary file is made and renamed`, {
    cause: error.cause,
  });
}

/** The caller knows the file by its final name. */
function underName(error: unknown, temporary: string, target: string): unknown {
  if (!(error instanceof SshwireError)) return error;
  const reason = error.reason
    .replace(`${printable(temporary)} to `, 'the new copy to ')
    .replace(printable(temporary), () => target);
  return new SshwireError(error.code, reason, { cause: error.cause });
}
