export { requireHeapFor } from './heap.js';
export { type EditOptions, editFile } from './node/edit.js';
export { aboutFile, describeFailure, FileError, systemCode } from './node/failure.js';
export { realPath, systemPath } from './node/paths.js';
export { readAll, readChunks, readSome } from './node/read.js';
export { type NewFile, type WriteOptions, writeAtomically } from './node/write.js';
