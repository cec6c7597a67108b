import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { PublicKey } from '@sshwire/keys';
import type { KdfDescription, PrivateKeyDescription } from '@sshwire/private-keys';
import { systemPath } from '@sshwire/text/node';
import { command, inTurn, path } from './fixes.js';
import type { Place, Problem } from './problem.js';

const OPEN_TO_OTHERS = 0o077;
/** What `sshwire passphrase` rewrites in place, with a derivation that costs at least its default. */
const SOUND_FORMATS = ['openssh', 'ppk3', 'pkcs8'];
const THEN_REPLACE = 'Once there is a new file, use that and delete the old one.';

export function auditPrivateKey(description: PrivateKeyDescription, place: Place, isKeyFile: boolean): Problem[] {
  return [...accessProblems(description, place), ...protectionProblems(description, place, isKeyFile)];
}

function accessProblems({ encrypted }: PrivateKeyDescription, { file }: Place): Problem[] {
  if (file === '-' || process.platform === 'win32') return [];
  const stats = statSync(systemPath(file));
  if (!stats.isFile() || (stats.mode & OPEN_TO_OTHERS) === 0) return [];
  const mode = (stats.mode & 0o777).toString(8);
  const message = `Others have access to this private key (mode ${mode}), so ssh refuses it.${encrypted ? '' : ' If anyone may have read it, replace it.'}`;
  return [
    {
      severity: 'high',
      code: 'open-permissions',
      file,
      message,
      fix: command('chmod', '600', path(file)) ?? 'Set its mode to 600.',
    },
  ];
}

function protectionProblems(
  { format, kdf, publicKey }: PrivateKeyDescription,
  place: Place,
  isKeyFile: boolean,
): Problem[] {
  const { file } = place;
  // sshd has no one to ask for a passphrase.
  if (kdf ? !isCheap(kdf) : /^(?:ssh_host_\w+_key|dropbear_\w+_host_key)$/.test(basename(file))) return [];
  const isToken = publicKey?.type.startsWith('sk-');
  const problem = kdf
    ? ({
        severity: 'medium',
        code: 'weak-derivation',
        message: `Its key derivation (${[kdf.name, ...Object.entries(kdf.parameters).flat()].join(' ')}) lets a thief try passphrases very quickly.`,
      } as const)
    : ({
        severity: isToken ? 'low' : 'medium',
        code: 'unencrypted',
        message: `The private key has no passphrase, so whoever copies the file${isToken ? ' and has the security key' : ''} can use it.`,
      } as const);
  // An edit keeps the costs of a memory-hard derivation.
  const isEditable = isKeyFile && SOUND_FORMATS.includes(format) && !/^(?:scrypt|argon2)/.test(kdf?.name ?? '');
  const inPlace = isEditable && command('sshwire', 'passphrase', path(file));
  if (inPlace) return [{ ...problem, ...place, fix: inPlace }];
  const convert = command(
    'sshwire',
    'convert',
    '--to',
    place.line ? undefined : betterFormat(format, publicKey),
    '-o',
    path(file, '.new'),
    path(file),
  );
  const anew = isEditable
    ? undefined
    : kdf
      ? convert
      : inTurn(convert, command('sshwire', 'passphrase', path(file, '.new')));
  if (anew) return [{ ...problem, ...place, message: `${problem.message} ${THEN_REPLACE}`, fix: anew }];
  return [
    {
      ...problem,
      ...place,
      fix: 'Write the key to a file of its own, with a passphrase and the default key derivation.',
    },
  ];
}

/** A format that can hold the key, and into which no cheap derivation is carried over. */
function betterFormat(format: PrivateKeyDescription['format'], key: PublicKey | undefined): string | undefined {
  if (format === 'ppk2') return 'ppk3';
  // An encrypted PKCS#8 file hides its type, which may be one that OpenSSH lacks.
  if (!key) return format === 'pkcs8' ? undefined : 'openssh';
  if (key.type !== 'ssh-ed448') return 'openssh';
  return format === 'ppk3' ? 'pkcs8' : 'ppk3';
}

/** Well below what ssh-keygen and PuTTY write by default, or OWASP advises. */
function isCheap({ parameters: { rounds, iterations, memory, passes = 1, N, r = 1, p = 1 } }: KdfDescription): boolean {
  if (rounds !== undefined) return rounds < 16;
  if (iterations !== undefined) return iterations < 100_000;
  if (memory !== undefined) return memory * passes < 8192 * 4;
  return N === undefined || N * r * p < 16_384 * 8;
}
