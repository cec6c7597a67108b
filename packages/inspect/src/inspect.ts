import { type Contents, type Envelope, requireInput, splitExactLines, type TextInput, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { startsWith } from '@sshwire/wire/bytes';
import { withOpenSshWarning, withUndoneWarning } from './compatibility.js';
import { readEach } from './envelopes.js';
import type { ErrorFinding, Finding, InspectOptions, LineFacts } from './finding.js';
import { inspectAgentMessage } from './kinds/agent-message.js';
import { inspectCertificate } from './kinds/certificate.js';
import { inspectKrl } from './kinds/krl.js';
import { inspectPrivateKey } from './kinds/private-key.js';
import { inspectPublicKey } from './kinds/public-key.js';
import { inspectSignature } from './kinds/signature.js';
import { inspectSshConfig, isSshConfig } from './kinds/ssh-config.js';
import { inspectTrustFile, trustFormatOf } from './kinds/trust-file.js';

// All findings are held at once. `listKeys` streams a list of any length.
const MAX_TEXT_MEBIBYTES = 16;
const MAX_LINES = 50_000;
const MAX_FULLY_AUDITED_LENGTH = 128 * 1024;

const INSPECTORS: Partial<Record<Contents, (envelope: Envelope, options: InspectOptions) => Finding>> = {
  'public-key': inspectPublicKey,
  'private-key': inspectPrivateKey,
  certificate: inspectCertificate,
  signature: inspectSignature,
  krl: inspectKrl,
};

/**
 * Says what is in an SSH file. It needs no passphrase, and trusts nothing. A part that cannot be read becomes a finding
 * of kind `error`; if nothing at all can be read, the first such error is thrown. Text above 16 MiB or 50,000 lines is
 * `limit-exceeded`.
 */
export function inspect(input: TextInput, options: InspectOptions = {}): Finding[] {
  requireSize(input);
  if (options.as === 'agent-request' || options.as === 'agent-response')
    return [inspectAgentMessage(input, options.as)];
  if (options.as === 'ssh_config' || (!options.as && isSshConfig(input, options.fileName)))
    return inspectSshConfig(input);
  const format = options.as ?? trustFormatOf(input, options.fileName);
  const settled = { ...options, quickAudit: options.quickAudit ?? input.length > MAX_FULLY_AUDITED_LENGTH };
  const findings = format ? inspectTrustFile(input, format, settled) : inspectEnvelopes(input, settled);
  const [first] = findings;
  if (first && findings.some(({ kind }) => kind !== 'error')) return findings;
  throw first?.kind === 'error'
    ? new SshwireError(first.code, first.message, first)
    : new SshwireError('malformed', 'the file holds no key');
}

function inspectEnvelopes(input: TextInput, options: InspectOptions): Finding[] {
  const results = [
    ...readEach(input, (envelope, { holds, line, prefix, undone = [] }) => {
      const inspector = INSPECTORS[holds];
      if (!inspector) throw wrongKind(holds);
      const finding = {
        ...inspector(envelope, options),
        ...hostFacts(prefix),
        ...(line && { line }),
        ...(undone.length > 0 && { undone }),
      };
      return { envelope, finding };
    }),
  ];
  return results.map((result) => {
    if (result instanceof SshwireError) return errorFinding(result);
    return results.length === 1
      ? withOpenSshWarning(result.finding, input, result.envelope, options.fileName)
      : withUndoneWarning(result.finding);
  });
}

/** For a known_hosts line in a file of other things. */
function hostFacts(prefix = ''): LineFacts {
  const [, marker, hosts = ''] = /^@(cert-authority|revoked)\s+(\S+)$/.exec(prefix) ?? [];
  return marker === 'cert-authority' || marker === 'revoked' ? { marker, hosts: hosts.split(',') } : {};
}

function errorFinding(error: SshwireError): ErrorFinding {
  const { code, reason, path, offset, line } = error;
  return {
    kind: 'error',
    code,
    message: reason,
    ...(line && { line }),
    ...(path && { path }),
    ...(offset !== undefined && { offset }),
  };
}

function requireSize(input: TextInput): void {
  if (typeof input === 'object' && input !== null && startsWith(input, 'SSHKRL')) return;
  requireInput(input);
  if (input.length > MAX_TEXT_MEBIBYTES * 2 ** 20) {
    throw new SshwireError(
      'limit-exceeded',
      `the input is longer than the limit of ${MAX_TEXT_MEBIBYTES} MiB for inspecting`,
    );
  }
  splitExactLines(input, MAX_LINES);
}
