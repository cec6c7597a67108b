import { keyOrCertificateCodec } from '@sshwire/certs';
import { findEnvelopes } from '@sshwire/text';
import { decodeText } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { EDIT_LINE } from './fixes.js';
import type { Problem } from './problem.js';

/** Private keys that were pasted into a trust file or an ssh_config, which people share and leave readable. */
export function misplacedKeys(file: string, bytes: Uint8Array): Problem[] {
  if (!/PRIVATE KEY|PuTTY-User-Key-File/.test(decodeText(bytes))) return [];
  const found = attempt(() => [...findEnvelopes(bytes, keyOrCertificateCodec)]);
  return (Array.isArray(found) ? found : [])
    .filter(({ holds }) => holds === 'private-key')
    .map(({ line }) => ({
      severity: 'high',
      code: 'misplaced-key',
      file,
      line,
      message: 'A private key was pasted here. Take it out, and replace it if anyone may have read this file.',
      fix: EDIT_LINE,
    }));
}
