export { type AuditPathsOptions, auditPaths } from './node/audit/paths.js';
export type { Problem, Severity } from './node/audit/problem.js';
export { type FoundFile, readSshFiles } from './node/ssh-files.js';
