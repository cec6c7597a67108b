import { type Envelope, openSshObjection, type TextInput } from '@sshwire/text';
import type { Finding } from './finding.js';

const FORMATS_IT_READS = ['openssh', 'pem', 'pkcs8', 'sshsig'];

/** Adds a warning, with the command that mends it, if OpenSSH would refuse a file that holds this one thing. */
export function withOpenSshWarning(finding: Finding, input: TextInput, envelope: Envelope, fileName = ''): Finding {
  if (
    finding.kind === 'error' ||
    finding.kind === 'krl' ||
    finding.kind === 'agent-message' ||
    finding.type === 'ssh-ed448'
  )
    return finding;
  const reason = formatObjection(finding, envelope) ?? openSshObjection(input, envelope);
  if (!reason) return finding;
  // A name is only put into a command if no shell could misread it.
  const file = /^[\w./][\w./@+-]*$/.test(fileName) ? fileName : 'FILE';
  const warning = `OpenSSH would refuse this file, as ${reason}. To mend it: sshwire convert --to openssh -o ${file}.new ${file}`;
  return { ...finding, warnings: [...finding.warnings, warning] };
}

function formatObjection(finding: Extract<Finding, { type: unknown }>, envelope: Envelope): string | undefined {
  if (!FORMATS_IT_READS.includes(finding.format)) return 'it is not in a format that ssh reads';
  if (envelope.format === 'binary') return 'it is binary';
  if (finding.kind !== 'private-key') return undefined;
  if (finding.cipher === 'des-cbc') return 'it is encrypted with single DES, which OpenSSL 3 leaves out';
  return finding.format === 'pkcs8' && finding.type === 'ssh-ed25519'
    ? 'it reads Ed25519 in PKCS#8 only since 9.6'
    : undefined;
}
