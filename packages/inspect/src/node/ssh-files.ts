import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { readAll, systemPath } from '@sshwire/text/node';
import { decodeText } from '@sshwire/wire/bytes';
import { type Walked, walk } from './walk.js';

const MAX_UNNAMED_LENGTH = 16 * 2 ** 20;
const SAMPLE_LENGTH = 65_536;
const USUAL_NAME =
  /^id_(?:rsa|dsa|ecdsa|ed25519)|\.(?:pub|ppk|krl)$|authorized[_-]keys|known[_-]hosts|allowed[_-]signers|^ssh_config$/i;
const SIGN_OF_SSH =
  /^-{4}.BEGIN (?:[A-Z0-9]+ ){0,3}(?:PRIVATE|PUBLIC) KEY|^PuTTY-User-Key-File|^(?:ssh|ecdsa|sk)-\S+ AAAA|^SSHKRL/m;

/** A file that was named, or found in a named folder. It has either `bytes` or an `error`. */
export interface FoundFile extends Walked {
  readonly bytes?: Uint8Array;
  /** It was named, or has a name that SSH files have. */
  readonly isExpected: boolean;
  /** It is expected, or holds the start of a key, so a failure to understand it is worth a word. */
  readonly isOurs: boolean;
}

/**
 * Reads each named file, `-` for standard input, and the files below each named folder. A large file that nothing marks as an SSH
 * file is passed over. Never fails.
 *
 * @param limit Up to 16 MiB for `item`, and 128 MiB for `list`.
 */
export function* readSshFiles(paths: readonly string[], limit: 'item' | 'list' = 'list'): Generator<FoundFile> {
  for (const walked of walk(paths)) {
    const isExpected = walked.isNamed || USUAL_NAME.test(basename(walked.file));
    const found = { ...walked, isExpected, isOurs: isExpected };
    try {
      if (walked.error) throw walked.error;
      if (
        !isExpected &&
        basename(walked.file) !== 'config' &&
        statSync(systemPath(walked.file)).size > MAX_UNNAMED_LENGTH
      )
        continue;
      const bytes = readAll(walked.file, limit);
      yield { ...found, bytes, isOurs: isExpected || SIGN_OF_SSH.test(decodeText(bytes.subarray(0, SAMPLE_LENGTH))) };
    } catch (error) {
      yield { ...found, error };
    }
  }
}
