import { setMaxListeners } from 'node:events';
import { SshwireError } from '@sshwire/wire';
import { onAbort, Scope } from '@sshwire/wire/stream';
import { requireKnownMembers, throwIfAborted } from '@sshwire/wire/support';
import { CONCURRENCY, IN_FLIGHT } from '../protocol/limits.js';
import type { Sftp } from '../sftp.js';
import { localSide } from './local.js';
import { copyTimesAndMode, type Destination, placeFile, placeFolder } from './placing.js';
import { type Item, planOf } from './plan.js';
import { remoteSide } from './remote.js';
import { placeApart } from './twins.js';
import { workersOf } from './workers.js';

export interface TransferOptions {
  /** Copy a folder with all that is in it. Links and special files inside it are skipped. */
  readonly recursive?: boolean | undefined;
  /** Keep the times and the permissions of the source, without set-id bits. */
  readonly preserve?: boolean | undefined;
  /** Write under the final name, for a server that cannot rename. A failure then leaves a partial file. */
  readonly inPlace?: boolean | undefined;
  /** Flush each file to the disk, where the server can. By default, only a file that replaces another is flushed. */
  readonly fsync?: boolean | undefined;
  /** Called whenever bytes have arrived or a file is complete. What it throws ends the transfer. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Once it fires, the transfer removes its temporary files and rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
}

/** The counts are those of the whole transfer. */
export interface Progress {
  /** The source of the file that has advanced. */
  readonly path: string;
  readonly bytes: number;
  /** From the sizes at the start. It grows if the files turn out larger. */
  readonly totalBytes: number;
  /** How many are complete. */
  readonly files: number;
  readonly totalFiles: number;
}

export interface TransferResult {
  readonly files: number;
  readonly bytes: number;
  /** The links and special files that were left out, by their source paths. */
  readonly skipped: readonly string[];
}

/** The copying of one file's bytes. */
export interface Job {
  readonly item: Item;
  readonly destination: Destination;
  /** How many bytes it may hold in memory. */
  readonly inFlight: number;
  readonly signal: AbortSignal;
  advance(bytes: number): void;
}

export interface Direction {
  readonly from: 'local' | 'remote';
  copy(sftp: Sftp, job: Job): Promise<void>;
}

const LEAST_IN_FLIGHT = 2 ** 18;

export async function transfer(
  direction: Direction,
  sftp: Sftp,
  source: string,
  target: string,
  options: TransferOptions,
): Promise<TransferResult> {
  requireArguments(sftp, [source, target], options);
  const scope = new Scope();
  const forget = onAbort(options.signal, (error) => scope.fail(error));
  try {
    return await copyAll(direction, sftp, { source, target }, options, scope);
  } finally {
    forget();
  }
}

async function copyAll(
  direction: Direction,
  sftp: Sftp,
  paths: Omit<Item, 'stats'>,
  options: TransferOptions,
  scope: Scope,
): Promise<TransferResult> {
  const remote = remoteSide(sftp, scope);
  const [from, to] = direction.from === 'local' ? [localSide, remote] : [remote, localSide];
  // Half of the server's handles are left to the rest of the program.
  const forEach = workersOf(scope, Math.min(CONCURRENCY, Math.ceil(sftp.limits.handles / 2)));
  const { signal } = scope;
  // Each file listens, and twice while it is being opened.
  setMaxListeners(2 * CONCURRENCY, signal);

  const root = { ...paths, stats: await from.stat(paths.source) };
  if (root.stats.isDirectory() && !options.recursive)
    throw new SshwireError('wrong-kind', `${root.source} is a folder; set recursive to copy it`);
  const { levels, files, skipped } = await planOf(root, from, to, forEach);

  const size = files.reduce((sum, { stats }) => sum + (stats.size ?? 0), 0);
  const done = { bytes: 0, files: 0 };
  const report = ({ source: path }: Item): void =>
    options.onProgress?.({ path, ...done, totalBytes: Math.max(size, done.bytes), totalFiles: files.length });
  const memoryOf = (item: Item): number =>
    item === root ? IN_FLIGHT : Math.min((item.stats.size ?? IN_FLIGHT) + LEAST_IN_FLIGHT, IN_FLIGHT);

  async function copyFile(item: Item): Promise<void> {
    const advance = (bytes: number): void => {
      done.bytes += bytes;
      report(item);
    };
    await placeFile(to, item, { ...options, isNamed: item === root }, (destination) => {
      const copying = direction.copy(sftp, { item, destination, inFlight: memoryOf(item), signal, advance });
      // A call on a local pipe cannot be cancelled, so a failure leaves it behind.
      const mayBlock = from === localSide ? !item.stats.isFile() : destination.isSpecial;
      return mayBlock ? scope.wait(copying) : copying;
    });
    done.files++;
    report(item);
  }

  for (const level of levels)
    await placeApart(to, level, (some) => forEach(some, (folder) => placeFolder(to, folder, folder === root)));
  await placeApart(to, files, (some) => forEach(some, copyFile, memoryOf));
  // Last, as writing into a folder changes its time, and its mode may forbid that.
  for (const level of options.preserve ? levels.toReversed() : [])
    await forEach(level, ({ target, stats }) => copyTimesAndMode(to, target, stats));
  return { ...done, skipped };
}

function requireArguments(sftp: Sftp, paths: readonly string[], options: TransferOptions): void {
  requireKnownMembers(options, ['recursive', 'preserve', 'inPlace', 'fsync', 'onProgress', 'signal']);
  const fault = [
    typeof sftp?.limits !== 'object' && 'the first argument must be the session that openSftp resolves to',
    paths.some((path) => typeof path !== 'string' || /^$|\0/.test(path)) && 'the source and the target must be paths',
    !['function', 'undefined'].includes(typeof options.onProgress) && 'onProgress must be a function',
  ].find(Boolean);
  if (fault) throw new SshwireError('invalid-argument', fault);
  throwIfAborted(options.signal);
}
