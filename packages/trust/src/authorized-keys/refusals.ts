import { isCertificate } from '@sshwire/certs';
import { SshwireError } from '@sshwire/wire';
import { attemptCheck } from '@sshwire/wire/support';
import { identityOf } from '../lines/key-field.js';
import type { AuthorizedKeys } from './file.js';
import { type Login, verifyAuthorizedKey } from './verify.js';

/** The end of a key's base64 tells keys apart, and survives most damage to a line. */
const TELLING_LENGTH = 24;

/**
 * Why sshd would refuse a login, or nothing if it would not: the error of `verifyAuthorizedKey`, then the fault of each line
 * that seems meant for this key. It throws only for a wrong argument.
 */
export function explainRefusal(file: AuthorizedKeys, login: Login): SshwireError[] {
  const verdict = attemptCheck(() => verifyAuthorizedKey(file, login));
  if (!(verdict instanceof SshwireError)) return [];
  const isCertified = isCertificate(login.key);
  const identity = identityOf(isCertificate(login.key) ? login.key.signatureKey : login.key);
  const telling = identity.replace(/=+$/, '').slice(-TELLING_LENGTH);
  const problems = new Map(file.problems.map((problem) => [problem.line, problem]));
  const faults = file.lines.flatMap(({ text, entry }, index) => {
    if (!text.replace(/[^A-Za-z0-9+/]/g, '').includes(telling)) return [];
    const isOtherUse =
      entry && identityOf(entry.key) === identity && Boolean(entry.options.certAuthority) !== isCertified;
    const reason =
      problems.get(index + 1)?.message ??
      (text.trimStart().startsWith('#') ? 'the line is commented out' : undefined) ??
      (isOtherUse
        ? `the line ${isCertified ? 'lacks cert-authority' : 'has cert-authority, so it admits only certificates'}`
        : undefined);
    return reason ? new SshwireError('untrusted', reason, { line: index + 1 }) : [];
  });
  return [verdict, ...faults];
}
