export { auditKey } from './audit.js';
export { findSharedFactors, type SharedFactor, type SharedFactorOptions } from './shared-factors.js';
export type { AuditOptions, Severity, Weakness, WeaknessCode } from './weakness.js';
