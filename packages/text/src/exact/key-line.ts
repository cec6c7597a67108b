import { SshwireError } from '@sshwire/wire';
import { type KeyLine, readKeyLine } from '../envelopes/key-line.js';
import type { TextInput } from '../input.js';
import { isOnlyComment } from '../read/find/run-on.js';
import { wrongKind } from '../wrong-kind.js';
import { readExactly } from './exactly.js';

const START = /^[\w@.+-]+[ \t]+AAAA/;

/**
 * What `parsePublicKeyLine` and `parseCertificateLine` share: it hands `read` the one key line that is the whole input. A
 * private key is `wrong-kind`, and other text around the line `malformed`. Otherwise it fails as `parseKeyLine` and `read` do.
 *
 * @param repairer The function that an error names for input that needs repair.
 */
export function readExactKeyLine<T>(input: TextInput, repairer: string, read: (line: KeyLine) => T): T {
  return readExactly(input, repairer, ([line = '', ...others]) => {
    if (/^-{4}.BEGIN [A-Z0-9 ]*PRIVATE KEY|^PuTTY-User-Key/.test(line)) throw wrongKind('private-key', 'public-key');
    if (others.length > 0 || /[\r\f\v\0]/.test(line)) throw new SshwireError('malformed', 'expected a single line');
    if (!START.test(line))
      throw new SshwireError(
        'malformed',
        'expected a key type, a space and the key in base64, with nothing before them',
      );
    const keyLine = readKeyLine(line);
    if (!isOnlyComment(keyLine.comment ?? ''))
      throw new SshwireError('malformed', 'another key or a long run of base64 has run into the comment');
    return read(keyLine);
  });
}
