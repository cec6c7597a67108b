export type { GitObject } from './git/object.js';
export { signGitObject } from './git/sign.js';
export { type GitPolicy, type VerifiedGitObject, verifyGitObject } from './git/verify.js';
