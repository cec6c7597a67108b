import { readExactKeyLine, type TextInput } from '@sshwire/text';
import { publicKeyCodec } from './codec.js';
import { decodeKeyBlob } from './formats/blob.js';
import type { PublicKey } from './key-types.js';

/**
 * Reads one `type base64 comment` line, which may end in blanks or a line break. It repairs nothing and searches for nothing.
 * A certificate or a private key is `wrong-kind`; anything else is `truncated`, `trailing-data` or `malformed`.
 */
export function parsePublicKeyLine(line: TextInput): PublicKey {
  return readExactKeyLine(line, 'parsePublicKey', (keyLine) => {
    const key = decodeKeyBlob(publicKeyCodec, keyLine);
    return keyLine.comment ? { ...key, comment: keyLine.comment } : key;
  });
}
