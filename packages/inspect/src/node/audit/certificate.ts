import { type Certificate, isSignedByItsAuthority } from '@sshwire/certs';
import { describeTime, toSeconds } from '@sshwire/certs/match';
import { isSameKey } from '@sshwire/keys';
import { command, path } from './fixes.js';
import { keyIn } from './neighbours.js';
import type { Observation, Place, Problem } from './problem.js';

const SOON_SECONDS = 30n * 86_400n;

const REISSUE = "Have the CA issue a new certificate for this certificate's key, with the same restrictions.";

export function auditCertificate(certificate: Certificate, place: Place, fixForKey: string): Observation[] {
  const fault = faultOf(certificate);
  const keys: Observation[] = [
    { ...place, key: certificate.publicKey, subject: 'The key', fix: fixForKey },
    {
      ...place,
      key: certificate.signatureKey,
      subject: 'The CA key',
      fix: 'Make a new CA, and issue its certificates again.',
    },
  ];
  if (!fault) return keys;
  const isAltered = fault.code === 'altered-certificate';
  const fix = isAltered ? 'Delete it, and ask the CA for a new one.' : (reissue(certificate, place) ?? REISSUE);
  return [...keys, { ...fault, ...place, fix }];
}

/** A command, with CA and VALIDITY to fill in, only if it gives the same key the same rights. */
function reissue(certificate: Certificate, { file, line }: Place): string | undefined {
  const { role, keyId, serial, principals, criticalOptions, extensions, publicKey } = certificate;
  const keyFile = file.replace(/-cert\.pub$/, '.pub');
  const beside = keyFile === file || line ? undefined : keyIn(keyFile);
  const isSayable =
    principals.length > 0 &&
    principals.every((name) => /^[^,]+$/.test(name)) &&
    [...criticalOptions, ...extensions].every(
      ({ name, data, value }) => !name.includes('=') && (data.length === 0 || value),
    ) &&
    (role === 'user' || criticalOptions.length === 0);
  if (!beside || !isSameKey(beside, publicKey) || !isSayable) return undefined;
  const options = Object.entries({ critical: criticalOptions, extension: extensions }).flatMap(([kind, list]) =>
    list.flatMap(({ name, value }) => ['-O', `${kind}:${name}${value === undefined ? '' : `=${value}`}`]),
  );
  return command(
    ...'sshwire cert issue --force -s CA -V VALIDITY'.split(' '),
    ...(role === 'host' ? ['-h'] : ['-O', 'clear']),
    ...[`--key-id=${keyId}`, `--principals=${principals.join(',')}`, '-z', String(serial), ...options, path(keyFile)],
  );
}

function faultOf(certificate: Certificate): Pick<Problem, 'severity' | 'code' | 'message'> | undefined {
  if (!isSignedByItsAuthority(certificate))
    return {
      severity: 'high',
      code: 'altered-certificate',
      message: 'The certificate was altered, or never signed by its CA.',
    };
  const [left, end] = [certificate.validBefore - toSeconds(new Date()), describeTime(certificate.validBefore)];
  if (left <= 0n) return { severity: 'medium', code: 'expired', message: `The certificate expired at ${end}.` };
  return left < SOON_SECONDS
    ? { severity: 'low', code: 'expires-soon', message: `The certificate expires soon, at ${end}.` }
    : undefined;
}
