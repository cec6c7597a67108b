// A lock is a file that names its owner, so that the next edit can tell when that process has died.
import { closeSync, existsSync, lstatSync, openSync, readFileSync, readlinkSync, rmSync, writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { SshwireError } from '@sshwire/wire';
import { systemCode } from './failure.js';

const SECOND = 1000;
/** How long to wait for each kind of owner, and the age from which its lock counts as abandoned. A process id may be reused. */
const PATIENCE = {
  running: { wait: 30 * SECOND, maxAge: 600 * SECOND },
  unknown: { wait: 5 * SECOND, maxAge: 60 * SECOND },
  dead: { wait: 5 * SECOND, maxAge: -Infinity },
};

const OWNER = /^([1-9]\d*) (\S* (?:pid:\[\d+\])?)\n$/;

/** Takes the lock if it is free or abandoned, and says whether it did. It throws once waiting `since` then is hopeless. */
export function tryLock(lock: string, since: number): boolean {
  if (create(lock)) return true;
  const held = describe(lock);
  if (!held) return false;
  if (!held.isLock) {
    // It may be another program's lock, or one of ours that went while it was read.
    if (Date.now() - Math.min(held.time, since) < PATIENCE.unknown.wait || describe(lock)?.time !== held.time)
      return false;
    throw new SshwireError('unavailable', `${lock} is in the way, and is not a lock that an edit left; move it away`);
  }
  const { wait, maxAge } = PATIENCE[stateOf(held.owner)];
  if (Date.now() - held.time > maxAge) {
    // Another edit may have cleared it, and taken it anew.
    if (describe(lock)?.time === held.time) rmSync(lock, { force: true });
    return create(lock);
  }
  if (Date.now() - Math.max(since, Math.min(held.time, since + PATIENCE.running.wait)) < wait) return false;
  throw new SshwireError('unavailable', `another edit holds the lock ${lock}; if none is running, remove it`);
}

export function unlock(lock: string): void {
  if (describe(lock)?.owner === ownName()) rmSync(lock, { force: true });
}

function create(lock: string): boolean {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(lock, 'wx', 0o644);
    writeSync(descriptor, ownName());
    return true;
  } catch (error) {
    if (systemCode(error) === 'EEXIST') return false;
    if (descriptor !== undefined) rmSync(lock, { force: true });
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A lock is empty if its owner died while making it. */
function describe(lock: string): { owner: string; time: number; isLock: boolean } | undefined {
  const stats = lstatSync(lock, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const owner = stats.isFile() && stats.size < 1024 ? textOf(lock) : '';
  return { owner, time: stats.mtimeMs, isLock: stats.isFile() && (stats.size === 0 || OWNER.test(owner)) };
}

function ownName(): string {
  return `${process.pid} ${machine()}\n`;
}

/** Containers may share a host name, but each counts its processes by itself. */
function machine(): string {
  return `${hostname()} ${existsSync('/proc/self/ns/pid') ? readlinkSync('/proc/self/ns/pid') : ''}`;
}

function stateOf(owner: string): keyof typeof PATIENCE {
  const [, pid, place] = OWNER.exec(owner) ?? [];
  if (place !== machine()) return 'unknown';
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (Object(error).code === 'ESRCH') return 'dead';
  }
  // A zombie still has its id.
  return /\) Z /.test(textOf(`/proc/${pid}/stat`)) ? 'dead' : 'running';
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
