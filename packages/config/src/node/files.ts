import { closeSync, constants, fstatSync, openSync, readdirSync, readSync, type Stats } from 'node:fs';
import { SshwireError } from '@sshwire/wire';
import { MAX_CONFIG_LENGTH, parseSshConfig, type SshConfig } from '../file.js';
import { isGlob, matchesGlob } from '../glob.js';
import { Allowance, inByteOrder, MAX_INCLUDED_FILES, tooMuchIncluded } from '../resolve/include.js';

const CHUNK_LENGTH = 65_536;

/** Nothing if there is no such file. `mustBeOwn` refuses one that another user could have changed, as ssh does. */
export function readConfig(path: string, mustBeOwn: boolean, allowance?: Allowance): SshConfig | undefined {
  let descriptor: number | undefined;
  try {
    // A pipe that matches an Include must not make us wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | (mustBeOwn ? (constants.O_NONBLOCK ?? 0) : 0));
    const stats = fstatSync(descriptor);
    if (mustBeOwn && !isOwn(stats))
      throw new SshwireError(
        'untrusted',
        'ssh refuses a file that another user may write to; mend that with chmod go-w or chown',
      );
    const input = mustBeOwn && stats.isDirectory() ? '' : readUpTo(descriptor, MAX_CONFIG_LENGTH + 1);
    return allowance ? allowance.parse(input, path) : parseSshConfig(input, path);
  } catch (cause) {
    if (cause instanceof SshwireError) throw new SshwireError(cause.code, `${path}: ${cause.reason}`);
    const code = Object(cause).code;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new SshwireError('unavailable', `${path}: the file cannot be read (${code})`, { cause });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Finds the files of an Include, and reads each only once. */
export function createFinder(): (pattern: string) => SshConfig[] {
  const configs = new Map<string, SshConfig | undefined>();
  const allowance = new Allowance();
  return (pattern) =>
    inByteOrder(glob(pattern)).flatMap((path) => {
      if (!configs.has(path)) configs.set(path, readConfig(path, true, allowance));
      return configs.get(path) ?? [];
    });
}

function glob(pattern: string): string[] {
  const [root = '', ...parts] = (process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern).split('/');
  return parts.reduce(
    (folders, part) => {
      const paths = folders.flatMap((folder) =>
        (isGlob(part) ? namesIn(folder).filter((name) => matchesGlob(name, part)) : [part]).map(
          (name) => `${folder}/${name}`,
        ),
      );
      if (paths.length > MAX_INCLUDED_FILES) throw tooMuchIncluded();
      return paths;
    },
    [root],
  );
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(`${folder}/`);
  } catch {
    // As in glob(3), what cannot be listed matches nothing.
    return [];
  }
}

/** Windows has neither owners nor modes of this kind. */
function isOwn({ uid, mode }: Stats): boolean {
  return !process.getuid || ((uid === 0 || uid === process.getuid()) && (mode & 0o022) === 0);
}

/** A device or a pipe does not tell its size. */
function readUpTo(descriptor: number, limit: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let length = 0; length < limit; ) {
    const chunk = new Uint8Array(CHUNK_LENGTH);
    const count = readSync(descriptor, chunk);
    if (count === 0) break;
    chunks.push(chunk.subarray(0, count));
    length += count;
  }
  return Buffer.concat(chunks);
}
