import { type Contents, type Envelope, type TextInput, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { readEach } from './envelopes.js';
import type { Finding, InspectOptions } from './finding.js';
import { inspectCertificate } from './kinds/certificate.js';
import { inspectPrivateKey } from './kinds/private-key.js';
import { inspectPublicKey } from './kinds/public-key.js';

const INSPECTORS: Partial<Record<Contents, (envelope: Envelope, options: InspectOptions) => Finding>> = {
  'public-key': inspectPublicKey,
  'private-key': inspectPrivateKey,
  certificate: inspectCertificate,
};

/**
 * Says what is in an SSH file. It needs no passphrase, and trusts nothing. A part that cannot be read becomes a finding
 * of kind `error`; if nothing at all can be read, the first such error is thrown.
 */
export function inspect(input: TextInput, options: InspectOptions = {}): Finding[] {
  const results = [
    ...readEach(input, (envelope, { holds, line }): Finding => {
      const inspector = INSPECTORS[holds];
      if (!inspector) throw wrongKind(holds, 'public-key');
      return { ...inspector(envelope, options), ...(line && { line }) };
    }),
  ];
  if (results.every((result) => result instanceof SshwireError)) throw results[0];
  return results.map((result) => (result instanceof SshwireError ? errorFinding(result) : result));
}

function errorFinding({ code, message, line }: SshwireError): Finding {
  return { kind: 'error', code, message, ...(line && { line }) };
}
