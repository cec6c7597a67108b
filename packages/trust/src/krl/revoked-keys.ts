import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import type { PublicKey } from '@sshwire/keys';
import type { TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { isBytes, startsWith } from '@sshwire/wire/bytes';
import { parseKeyField } from '../lines/key-field.js';
import { parseTrustFile } from '../lines/trust-file.js';
import { createKrl } from './create.js';
import { parseKrl } from './file.js';
import type { Krl } from './layout.js';
import { authoritiesIn, requireUnderstood } from './readability.js';

/**
 * Reads what sshd's `RevokedKeys` and git's `revocationFile` name: a KRL, or a file of public keys, one a line. It throws
 * for any line that it cannot read or key type that it does not know, as that might have revoked something.
 */
export function parseRevokedKeys(input: TextInput): Krl {
  if (!isBytes(input) || !startsWith(input, 'SSHKRL')) return createKrl({ keys: parsePlainList(input) });
  const krl = parseKrl(input);
  for (const authority of authoritiesIn(krl.sections)) requireUnderstood(authority);
  return krl;
}

function parsePlainList(input: TextInput): PublicKey[] {
  const { lines, problems } = parseTrustFile('revoked_keys', input, parseKeyField);
  const problem = problems.find(({ line }) => !lines[line - 1]?.entry);
  if (problem) throw new SshwireError(problem.code, problem.message, problem);
  return lines.flatMap(({ text, entry }, index) => {
    const keys = entry ? [entry.key, ...keysAfterLoneCr(text)].map(plainKeyOf) : [];
    for (const key of keys) requireUnderstood(key, index + 1);
    return keys;
  });
}

/** OpenSSH takes these for part of a comment. Whoever listed them meant to revoke them. */
function keysAfterLoneCr(text: string): KeyOrCertificate[] {
  if (!/\r./s.test(text)) return [];
  const afterFirst = text.slice(text.indexOf('\r')).replaceAll('\r', '\n');
  return parseTrustFile('revoked_keys', afterFirst, parseKeyField).entries.map(({ key }) => key);
}
