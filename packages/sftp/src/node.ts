export { download } from './node/download.js';
export type { Progress, TransferOptions, TransferResult } from './node/transfer.js';
export { upload } from './node/upload.js';
