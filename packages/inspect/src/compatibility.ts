import { type Envelope, openSshObjection, type TextInput } from '@sshwire/text';
import type { Finding } from './finding.js';

const FORMATS_IT_READS = ['openssh', 'pem', 'pkcs8', 'sshsig'];

/** Adds a warning, with the command that mends it, if OpenSSH would refuse a file that holds this one thing. */
export function withOpenSshWarning(finding: Finding, input: TextInput, envelope: Envelope, fileName = ''): Finding {
  if (
    finding.kind === 'error' ||
    finding.kind === 'krl' ||
    finding.kind === 'ssh-config' ||
    finding.kind === 'agent-message' ||
    finding.type === 'ssh-ed448'
  )
    return withUndoneWarning(finding);
  const reason = formatObjection(finding, envelope) ?? openSshObjection(input, envelope);
  if (!reason) return withUndoneWarning(finding);
  // A name is only put into a command if no shell could misread it.
  const file = /^[\w./][\w./@+-]*$/.test(fileName) ? fileName : 'FILE';
  const warning = `OpenSSH would refuse this file, as ${reason}. ${finding.undone ? `${describeUndone(finding.undone)} ` : ''}To mend it: sshwire convert --to openssh -o ${file}.new ${file}`;
  return { ...finding, warnings: [...finding.warnings, warning] };
}

export function withUndoneWarning(finding: Finding): Finding {
  if (finding.kind === 'error' || !finding.undone) return finding;
  return { ...finding, warnings: [...finding.warnings, describeUndone(finding.undone)] };
}

function describeUndone(undone: readonly string[]): string {
  return `Undone in reading the file: ${undone.join('; ')}.`;
}

function formatObjection(finding: Extract<Finding, { type: unknown }>, envelope: Envelope): string | undefined {
  if (!FORMATS_IT_READS.includes(finding.format)) return 'it is not in a format that ssh reads';
  if (envelope.format === 'binary') return 'it is binary';
  const isSingleDes = finding.kind === 'private-key' && finding.cipher === 'des-cbc';
  return isSingleDes ? 'it is encrypted with single DES, which OpenSSL 3 leaves out' : undefined;
}
