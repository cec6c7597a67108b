import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeText } from '@sshwire/wire/bytes';
import { readAll } from './read.js';
import type { Walked } from './walk.js';

const MAX_UNNAMED_LENGTH = 16 * 2 ** 20;
const SAMPLE_LENGTH = 65_536;
const USUAL_NAME =
  /^id_(?:rsa|dsa|ecdsa|ed25519)|\.(?:pub|ppk|krl)$|authorized[_-]keys|known[_-]hosts|allowed[_-]signers|^ssh_config$/i;
const SIGN_OF_SSH =
  /^-{4}.BEGIN (?:[A-Z0-9]+ ){0,3}(?:PRIVATE|PUBLIC) KEY|^PuTTY-User-Key-File|^(?:ssh|ecdsa|sk)-\S+ AAAA|^SSHKRL/m;

/** Nothing for a large file in a folder that nothing marks as ours. */
export function readWalked(walked: Walked, kind: 'item' | 'list'): Uint8Array | undefined {
  if (walked.error) throw walked.error;
  return isExpected(walked) || statSync(walked.file).size <= MAX_UNNAMED_LENGTH
    ? readAll(walked.file, kind)
    : undefined;
}

/** Whether a file was meant to be ours, so that a failure to understand it is worth a word. */
export function isExpected({ file, isNamed }: Walked, bytes?: Uint8Array): boolean {
  if (isNamed || USUAL_NAME.test(basename(file))) return true;
  return bytes !== undefined && SIGN_OF_SSH.test(decodeText(bytes.subarray(0, SAMPLE_LENGTH)));
}
