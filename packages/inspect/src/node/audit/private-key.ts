import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { KdfDescription, PrivateKeyDescription } from '@sshwire/private-keys';
import { type Place, type Problem, word } from './problem.js';

const OPEN_TO_OTHERS = 0o077;
/** What `sshwire passphrase` rewrites in place, with a derivation that costs at least its default. */
const SOUND_FORMATS = ['openssh', 'ppk3', 'pkcs8'];
const THEN_REPLACE = '# then use the new file, and delete the old key';

export function auditPrivateKey(description: PrivateKeyDescription, place: Place, isKeyFile: boolean): Problem[] {
  const isEditable = isKeyFile && SOUND_FORMATS.includes(description.format);
  return [...accessProblems(description, place), ...protectionProblems(description, place, isEditable)];
}

function accessProblems({ encrypted }: PrivateKeyDescription, { file }: Place): Problem[] {
  if (file === '-' || process.platform === 'win32') return [];
  const stats = statSync(file);
  if (!stats.isFile() || (stats.mode & OPEN_TO_OTHERS) === 0) return [];
  const mode = (stats.mode & 0o777).toString(8);
  const message = `Others have access to this private key (mode ${mode}), so ssh refuses it.${encrypted ? '' : ' If anyone may have read it, replace it.'}`;
  return [{ severity: 'high', code: 'open-permissions', file, message, fix: `chmod 600 ${word(file)}` }];
}

function protectionProblems(
  { format, kdf, publicKey }: PrivateKeyDescription,
  place: Place,
  isEditable: boolean,
): Problem[] {
  const { file } = place;
  const inPlace = `sshwire passphrase ${word(file)}`;
  const toNewFile = `sshwire convert --to ${format === 'ppk2' ? 'ppk3' : 'openssh'} -o ${word(`${file}.new`)} ${word(file)}`;
  if (kdf) {
    if (!isCheap(kdf)) return [];
    const message = `Its key derivation (${[kdf.name, ...Object.entries(kdf.parameters).flat()].join(' ')}) lets a thief try passphrases very quickly.`;
    // An edit keeps the costs of a memory-hard derivation.
    const fix = isEditable && !/^(?:scrypt|argon2)/.test(kdf.name) ? inPlace : `${toNewFile} ${THEN_REPLACE}`;
    return [{ severity: 'medium', code: 'weak-derivation', ...place, message, fix }];
  }
  // sshd has no one to ask for a passphrase.
  if (/^(?:ssh_host_\w+_key|dropbear_\w+_host_key)$/.test(basename(file))) return [];
  const isToken = publicKey?.type.startsWith('sk-');
  const message = `The private key has no passphrase, so whoever copies the file${isToken ? ' and has the security key' : ''} can use it.`;
  const fix = isEditable ? inPlace : `${toNewFile} && sshwire passphrase ${word(`${file}.new`)} ${THEN_REPLACE}`;
  return [{ severity: isToken ? 'low' : 'medium', code: 'unencrypted', ...place, message, fix }];
}

/** Well below what ssh-keygen and PuTTY write by default, or OWASP advises. */
function isCheap({ parameters: { rounds, iterations, memory, passes = 1, N, r = 1, p = 1 } }: KdfDescription): boolean {
  if (rounds !== undefined) return rounds < 16;
  if (iterations !== undefined) return iterations < 100_000;
  if (memory !== undefined) return memory * passes < 8192 * 4;
  return N === undefined || N * r * p < 16_384 * 8;
}
