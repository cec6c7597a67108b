import {
  ALGORITHM_OIDS,
  type EdwardsName,
  eddsaKeyInfo,
  eddsaPublicPoint,
  eddsaSigner,
  randomBytes,
} from '@sshwire/crypto';
import type { Ed448Key, Ed25519Key } from '@sshwire/keys';
import { binary, type Codec, decode, encode, rest, struct, transform } from '@sshwire/wire';
import { concatBytes, equalBytes, padStart, trimZeros } from '@sshwire/wire/bytes';
import { octetString } from '@sshwire/wire/der';
import { mismatch } from './mismatch.js';
import type { Pair, SecretType } from './secret-type.js';

type EddsaKey = Ed25519Key | Ed448Key;

interface EddsaSecret {
  readonly seed: Uint8Array;
}

/** A seed that a writer took for a number loses this many zero bytes once in four billion keys. */
const MAX_LOST_BYTES = 4;

export const ed25519: SecretType<EddsaKey, EddsaSecret> = {
  ...eddsa('ssh-ed25519', 'Ed25519', 32),
  dropbear(reader) {
    const both = binary.read(reader);
    return { key: { type: 'ssh-ed25519', point: both.subarray(32) }, secret: { seed: both.subarray(0, 32) } };
  },
  generate: async () => ed25519Pair(randomBytes(32)),
  fromSeed: ed25519Pair,
};

export const ed448: SecretType<EddsaKey, EddsaSecret> = {
  ...eddsa('ssh-ed448', 'Ed448', 57),
  isUnknownToOpenSsh: true,
};

function ed25519Pair(seed: Uint8Array): Pair<EddsaKey, EddsaSecret> {
  return { key: { type: 'ssh-ed25519', point: eddsaPublicPoint('Ed25519', seed) }, secret: { seed } };
}

function eddsa(type: EddsaKey['type'], curve: EdwardsName, size: number): SecretType<EddsaKey, EddsaSecret> {
  const yields = (seed: Uint8Array, point: Uint8Array): boolean => equalBytes(eddsaPublicPoint(curve, seed), point);

  /** PuTTY before 0.75 dropped a seed's trailing zeros; other writers drop or add leading ones. */
  function restoreSeed(stored: Uint8Array, point: Uint8Array | undefined): Uint8Array {
    if (stored.length === size || stored.length < size - MAX_LOST_BYTES) return stored;
    const paddedAtEnd = concatBytes(stored, new Uint8Array(Math.max(0, size - stored.length)));
    if (point && paddedAtEnd.length === size && yields(paddedAtEnd, point)) return paddedAtEnd;
    return padStart(trimZeros(stored), size);
  }

  const seedThenPoint = ({ point }: EddsaKey): Codec<Uint8Array> =>
    transform(
      binary,
      (both) => {
        // Erlang has written the seed alone.
        if (both.length === size) return both;
        if (!equalBytes(both.subarray(-size), point)) throw mismatch();
        return restoreSeed(both.subarray(0, -size), point);
      },
      (seed) => concatBytes(seed, point),
    );

  return {
    name: type,
    secretFields: (key) => struct({ seed: seedThenPoint(key) }),
    repeatedFields: (key) => encode(binary, key.point),
    ppkFields: (key) =>
      struct({
        seed: transform(
          binary,
          (stored) => restoreSeed(stored, key.point),
          (seed) => seed,
        ),
      }),
    isMatch: ({ key, secret }) => yields(secret.seed, key.point),
    signer: ({ secret }) => eddsaSigner(curve, secret.seed),
    pkcs8: {
      oid: ALGORITHM_OIDS[curve],
      read({ key, publicKey }) {
        const seed = restoreSeed(decode(octetString(rest), key), publicKey);
        return { key: { type, point: publicKey ?? eddsaPublicPoint(curve, seed) }, secret: { seed } };
      },
      write: ({ secret }) => eddsaKeyInfo(curve, secret.seed),
    },
    jwk: {
      read: (key, member) => ({ seed: restoreSeed(member('d'), key.point) }),
      write: ({ secret }) => ({ d: secret.seed }),
    },
  };
}
