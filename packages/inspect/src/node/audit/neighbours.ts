import { statSync } from 'node:fs';
import { parseKeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { isSameKey, type PublicKey } from '@sshwire/keys';
import { readAll, systemPath } from '@sshwire/text/node';
import { command, inTurn, path } from './fixes.js';
import type { Problem } from './problem.js';

/** The `.pub` and the certificate that ssh would pair with a private key, where they are another key's. */
export function strangersBeside(file: string, visibleKey: PublicKey | undefined): Problem[] {
  const [publicFile, certificateFile] = [`${file}.pub`, `${file}-cert.pub`];
  // Where the private file hides its public half, the two can still be compared with each other.
  const own = visibleKey ?? keyIn(publicFile);
  const isStranger = (neighbour: string): boolean => {
    const key = keyIn(neighbour);
    return own !== undefined && key !== undefined && !isSameKey(key, own);
  };
  // It may be the only copy of that other key.
  const setAside = (stranger: string): string | undefined =>
    command('mv', '-i', path(stranger), path(stranger, '.old'));
  const renew = inTurn(setAside(publicFile), command('sshwire', 'public', '-o', path(publicFile), path(file)));
  const fixes = [
    [publicFile, 'public key', renew ?? 'Move it away, and write the right one with sshwire public.'],
    [certificateFile, 'certificate', setAside(certificateFile) ?? 'Move it away.'],
  ] as const;
  return fixes
    .filter(([neighbour]) => isStranger(neighbour))
    .map(([neighbour, noun, fix]) => ({
      severity: 'medium',
      code: 'mismatch',
      file: neighbour,
      message: `This ${noun} does not belong to the key in ${visibleKey ? file : publicFile}.`,
      fix,
    }));
}

/** A file that cannot be read is reported when its own turn comes. */
export function keyIn(file: string): PublicKey | undefined {
  try {
    return statSync(systemPath(file)).isFile() ? plainKeyOf(parseKeyOrCertificate(readAll(file, 'item'))) : undefined;
  } catch {
    return undefined;
  }
}
