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
  const faults = new Map(problems.map((problem) => [problem.line, problem]));
  return lines.flatMap(({ text, entry }, index) => {
    const fault = faults.get(index + 1);
    // Past the limit on problems, a faulty line would pass unseen.
    if (fault?.code === 'limit-exceeded') throw new SshwireError(fault.code, fault.message, fault);
    const listed = fault ? keysBetweenLoneCrs(text, entry !== undefined) : entry ? [entry.key] : [];
    if (fault && !listed) throw new SshwireError(fault.code, fault.message, fault);
    const keys = (listed ?? []).map(plainKeyOf);
    for (const key of keys) requireUnderstood(key, index + 1);
    return keys;
  });
}

/**
 * OpenSSH takes what follows a lone CR for part of a comment, but whoever listed a key there meant to revoke it. Nothing if
 * that is not the line's fault, or if what may be a key there cannot be read.
 */
function keysBetweenLoneCrs(text: string, hasKey: boolean): KeyOrCertificate[] | undefined {
  if (!/\r./s.test(text) || !(hasKey || text.trimStart().startsWith('#'))) return undefined;
  const { entries, problems, lines } = parseTrustFile('revoked_keys', text.replaceAll('\r', '\n'), parseKeyField);
  const isUnderstood = problems.every(
    ({ line, code }) => code !== 'limit-exceeded' && !/AAAA|\0|(?:ssh|ecdsa|sk)-/.test(lines[line - 1]?.text ?? ''),
  );
  return isUnderstood ? entries.map(({ key }) => key) : undefined;
}
