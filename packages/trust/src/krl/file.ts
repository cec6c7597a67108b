import { decode, encode, SshwireError } from '@sshwire/wire';
import { isBytes, startsWith } from '@sshwire/wire/bytes';
import { type Krl, krlCodec } from './layout.js';
import { indexOf, sectionsOf } from './query.js';

/** OpenSSH's largest string. */
const MAX_SECTION_LENGTH = 2 ** 27 - 4;

/**
 * Reads a binary revocation list, with sections of up to 128 MiB. As in OpenSSH, any fault fails the whole list: an unknown
 * section or serial 0 is `malformed`, and a critical extension `unsupported`. Any other file is `wrong-kind`.
 */
export function parseKrl(input: Uint8Array): Krl {
  if (!isBytes(input)) throw new SshwireError('invalid-argument', 'a KRL is binary, so pass its bytes');
  if (!startsWith(input, 'SSHKRL')) {
    throw new SshwireError(
      'wrong-kind',
      'this is not a key revocation list; "sshwire krl create" or "ssh-keygen -k" makes one',
    );
  }
  const krl = decode(krlCodec, new Uint8Array(input), { maxLength: MAX_SECTION_LENGTH });
  Object.freeze(krl.sections);
  indexOf(krl);
  return krl;
}

/** The list's bytes, without any signature section. It throws for what `parseKrl` would refuse. */
export function formatKrl(krl: Krl): Uint8Array {
  return encode(krlCodec, { ...krl, sections: sectionsOf(krl).filter(({ type }) => type !== 'signature') });
}
