import { hash } from '@sshwire/crypto';
import { encode, rest, struct, uint32 } from '@sshwire/wire';
import { runInSlices } from '@sshwire/wire/support';
import { bcryptHashPair } from './blowfish.js';
import { type Kdf, requireParameters } from './kdf.js';

const BLOCK_LENGTH = 32;

const numberedSalt = struct({ salt: rest, block: uint32 });

/** OpenBSD's bcrypt_pbkdf, for up to 64 bytes: all that any cipher of OpenSSH needs. */
export function bcrypt(salt: Uint8Array, rounds: number, length: number): Kdf {
  requireParameters(Number.isInteger(rounds) && rounds > 0 && salt.length > 0 && length <= 2 * BLOCK_LENGTH, 'bcrypt');
  return {
    name: 'bcrypt',
    parameters: { rounds },
    costs: [['bcryptRounds', rounds]],
    derive: (passphrase, options) => runInSlices(derive(passphrase, salt, rounds, length), options),
  };
}

function* derive(
  passphrase: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Generator<number, Uint8Array> {
  const hashedPassphrase = hash('sha512', passphrase);
  const blockCount = Math.ceil(length / BLOCK_LENGTH);
  const output = new Uint8Array(length);
  let blocks: [Uint8Array, Uint8Array] = [
    encode(numberedSalt, { salt, block: 1 }),
    encode(numberedSalt, { salt, block: 2 }),
  ];
  try {
    for (let round = 1; round <= rounds; round++) {
      blocks = bcryptHashPair(hashedPassphrase, [hash('sha512', blocks[0]), hash('sha512', blocks[1])]);
      // The blocks' bytes take turns in the output.
      for (const [index, sum] of output.entries()) {
        output[index] = sum ^ (blocks[index % blockCount]?.[Math.floor(index / blockCount)] ?? 0);
      }
      yield round / rounds;
    }
    return output.slice();
  } finally {
    for (const secret of [hashedPassphrase, output, ...blocks]) secret.fill(0);
  }
}
