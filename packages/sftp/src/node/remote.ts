import { Scope } from '@sshwire/wire/stream';
import { joinRemote } from '../folders.js';
import type { Sftp } from '../sftp.js';
import type { Side } from './side.js';

/** A server that has stalled must not keep a cancelled transfer from ending. */
const DISCARD_MILLISECONDS = 3000;

/** The server's files. No call waits past a failure of the scope. */
export function remoteSide(sftp: Sftp, scope: Scope): Side {
  const ask = async <T>(call: () => Promise<T>): Promise<T> => {
    scope.signal.throwIfAborted();
    return scope.wait(call());
  };
  return {
    stat: (path) => ask(() => sftp.stat(path)),
    lstat: (path) => ask(() => sftp.lstat(path)),
    realpath: (path) => ask(() => sftp.realpath(path)),
    mkdir: (path, options) => ask(() => sftp.mkdir(path, options)),
    rename: (from, to) => ask(() => sftp.rename(from, to)),
    chmod: (path, mode) => ask(() => sftp.chmod(path, mode)),
    chown: (path, uid, gid) => ask(() => sftp.chown(path, uid, gid)),
    utimes: (path, atime, mtime) => ask(() => sftp.utimes(path, atime, mtime)),
    list: (folder) => ask(() => sftp.readdir(folder, { withFileTypes: true })),
    join: joinRemote,
    beside: (path, name) => path.slice(0, path.lastIndexOf('/') + 1) + name,
    discard: (path) => new Scope().wait(sftp.unlink(path), { timeout: DISCARD_MILLISECONDS }).catch(() => {}),
  };
}
