export type { FileHandle } from './files/file-handle.js';
export type { OpenFlag, OpenOptions } from './files/open-file.js';
export type { ReadOptions } from './files/reading.js';
export type { RemoveOptions } from './folders.js';
export { openSftp, type SftpOptions, type SubsystemClient } from './open.js';
export type { Limits } from './protocol/limits.js';
export type { ReadFileOptions, Sftp, WriteFileOptions } from './sftp.js';
export type { DirectoryEntry, Stats } from './stats.js';
