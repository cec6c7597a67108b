import { type Certificate, isSignedByItsAuthority } from '@sshwire/certs';
import { describeTime, toSeconds } from '@sshwire/certs/match';
import { type Observation, type Place, type Problem, quoted, word } from './problem.js';

const SOON_SECONDS = 30n * 86_400n;

export function auditCertificate(certificate: Certificate, place: Place, fixForKey: string): Observation[] {
  const fault = faultOf(certificate);
  return [
    { ...place, key: certificate.publicKey, subject: 'The key', fix: fixForKey },
    { ...place, key: certificate.signatureKey, subject: 'The CA key', fix: 'sshwire generate -o NEW_CA' },
    ...(fault
      ? [
          {
            ...fault,
            ...place,
            fix:
              fault.code === 'altered-certificate'
                ? `sshwire inspect ${word(place.file)}`
                : reissue(certificate, place.file),
          },
        ]
      : []),
  ];
}

/** The command must not drop a restriction that the old certificate has. */
function reissue({ role, keyId, serial, principals, criticalOptions, extensions }: Certificate, file: string): string {
  const options = [
    ...(role === 'user' ? ['clear'] : []),
    ...Object.entries({ critical: criticalOptions, extension: extensions }).flatMap(([kind, list]) =>
      list.map(({ name, value }) => `${kind}:${name}${value === undefined ? '' : `=${value}`}`),
    ),
  ];
  const flags = [
    `--key-id=${quoted(keyId)}`,
    `--principals=${quoted(principals.join(',') || 'NAMES')}`,
    `-z ${serial}`,
  ];
  const key = /-cert\.pub$/.test(file) ? word(file.replace(/-cert\.pub$/, '.pub')) : 'KEY.pub';
  return [
    'sshwire cert issue --force -s CA -V VALIDITY',
    ...(role === 'host' ? ['-h'] : []),
    ...flags,
    ...options.map((option) => `-O ${quoted(option)}`),
    key,
  ].join(' ');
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
