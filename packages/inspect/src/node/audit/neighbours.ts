import { statSync } from 'node:fs';
import { parseKeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { isSameKey, type PublicKey } from '@sshwire/keys';
import { readAll } from '@sshwire/text/node';
import { type Problem, word } from './problem.js';

/** The `.pub` and the certificate that ssh would pair with a private key, where they are another key's. */
export function strangersBeside(file: string, visibleKey: PublicKey | undefined): Problem[] {
  const [publicFile, certificateFile] = [`${file}.pub`, `${file}-cert.pub`];
  // Where the private file hides its public half, the two can still be compared with each other.
  const own = visibleKey ?? keyIn(publicFile);
  const isStranger = (path: string): boolean => {
    const key = keyIn(path);
    return own !== undefined && key !== undefined && !isSameKey(key, own);
  };
  // It may be the only copy of that other key.
  const setAside = (path: string): string => `mv -i ${word(path)} ${word(`${path}.old`)}`;
  const fixes = [
    [publicFile, 'public key', `${setAside(publicFile)} && sshwire public -o ${word(publicFile)} ${word(file)}`],
    [certificateFile, 'certificate', setAside(certificateFile)],
  ] as const;
  return fixes
    .filter(([path]) => isStranger(path))
    .map(([path, noun, fix]) => ({
      severity: 'medium',
      code: 'mismatch',
      file: path,
      message: `This ${noun} does not belong to the key in ${visibleKey ? file : publicFile}.`,
      fix,
    }));
}

/** A file that cannot be read is reported when its own turn comes. */
function keyIn(file: string): PublicKey | undefined {
  try {
    return statSync(file).isFile() ? plainKeyOf(parseKeyOrCertificate(readAll(file, 'item'))) : undefined;
  } catch {
    return undefined;
  }
}
