import type { Sftp } from '../sftp.js';
import type { DirectoryEntry } from '../stats.js';

/** One end of a transfer: this machine's files, or the server's. */
export interface Side
  extends Pick<Sftp, 'stat' | 'lstat' | 'realpath' | 'mkdir' | 'rename' | 'chmod' | 'chown' | 'utimes'> {
  list(folder: string): Promise<readonly DirectoryEntry[]>;
  /** Throws for a name that would mean something else on this side. */
  join(folder: string, name: string): string;
  /** The path of `name` in the folder that holds `path`. */
  beside(path: string, name: string): string;
  /** Tries to remove a temporary file, even after the transfer has failed. */
  discard(path: string): Promise<void>;
}
