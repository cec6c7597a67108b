import { plainKeyOf } from '@sshwire/certs';
import type { TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { isBytes, startsWith } from '@sshwire/wire/bytes';
import { parseKeyField } from '../lines/key-field.js';
import { parseTrustFile } from '../lines/trust-file.js';
import { createKrl } from './create.js';
import { parseKrl } from './file.js';
import type { Krl } from './layout.js';

/**
 * Reads what sshd's `RevokedKeys` and git's `revocationFile` name: a KRL, or a file of public keys, one a line. It throws
 * for any line that it cannot read, as that line might have revoked something.
 */
export function parseRevokedKeys(input: TextInput): Krl {
  if (isBytes(input) && startsWith(input, 'SSHKRL')) return parseKrl(input);
  const {
    entries,
    problems: [problem],
  } = parseTrustFile('revoked_keys', input, parseKeyField);
  if (problem) throw new SshwireError(problem.code, problem.message, problem);
  return createKrl({ keys: entries.map(({ key }) => plainKeyOf(key)) });
}
