export type { FieldRow } from './field-rows.js';
export type {
  AgentFormat,
  AgentMessageFinding,
  CertificateFinding,
  ErrorFinding,
  Finding,
  HiddenKeyFacts,
  InspectOptions,
  KeyFacts,
  KrlFinding,
  LineFacts,
  OptionFacts,
  PrivateKeyFinding,
  PublicKeyFinding,
  RevokedCertificateFacts,
  SignatureFinding,
  SshConfigFinding,
  TrustFormat,
} from './finding.js';
export { inspect } from './inspect.js';
export { type ListedKey, listKeys } from './list-keys.js';
export { type Summary, type SummaryRow, summarize } from './summary.js';
