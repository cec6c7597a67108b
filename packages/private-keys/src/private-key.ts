import type { Certificate } from '@sshwire/certs';
import {
  createSigner,
  isSameKey,
  type PublicKey,
  publicKeyCodec,
  type Signature,
  type Signer,
  type SignOptions,
} from '@sshwire/keys';
import { type Codec, decode, encode, SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { recogniseInEveryCopy } from '@sshwire/wire/support';
import { secretTypeOf } from './secret-types.js';
import { mismatch } from './types/mismatch.js';
import type { Pair } from './types/secret-type.js';

/** What travels with a private key besides its two halves. */
export interface PrivateKeyNotes {
  readonly comment?: string | undefined;
  readonly certificate?: Certificate | undefined;
}

// Kept outside the objects, where neither printing nor serialising nor cloning one can reach them.
const pairs = new WeakMap<PrivateKey, Pair>();

/** The method through which any copy of this package asks a key for its pair. If `Pair` changes, this needs a new name. */
const REVEAL = Symbol.for('sshwire.PrivateKey.pair');

/** A private key whose halves are known to match. Get one from `parsePrivateKey`, `unlockPrivateKey` or `generatePrivateKey`. */
export class PrivateKey implements Signer {
  static {
    recogniseInEveryCopy(PrivateKey, 'PrivateKey');
    Object.defineProperty(PrivateKey.prototype, REVEAL, {
      value(this: PrivateKey): Pair | undefined {
        return pairs.get(this);
      },
    });
  }

  readonly type: PublicKey['type'];
  /** It carries the comment too. */
  readonly publicKey: PublicKey;
  /** Empty if there is none. */
  readonly comment: string;
  /** A certificate for this key that its file or agent message held. It is not verified. */
  readonly certificate: Certificate | undefined;
  #signer: Signer | undefined;

  /** @internal Copies `pair`, which may hold views of a buffer that is about to be wiped. */
  constructor(pair: Pair, { comment = '', certificate }: PrivateKeyNotes = {}) {
    if (!pair?.secret)
      throw new SshwireError('invalid-argument', 'use parsePrivateKey, unlockPrivateKey or generatePrivateKey');
    const type = secretTypeOf(pair.key);
    const key = decode(publicKeyCodec, encode(publicKeyCodec, pair.key));
    const copy = copyOfSecret(type.secretFields(key), pair.secret);
    const secret = type.rederive?.({ key, secret: copy }) ?? copy;
    if (!type.isMatch({ key, secret })) throw mismatch();
    if (certificate && !isSameKey(certificate.publicKey, key)) {
      throw new SshwireError('malformed', 'the certificate is for another key');
    }
    pairs.set(this, { key, secret });
    this.type = key.type;
    this.publicKey = comment ? { ...key, comment } : key;
    this.comment = comment;
    this.certificate = certificate;
  }

  /**
   * Signs `data`; RSA uses rsa-sha2-512 unless told otherwise. A security key, an unknown type, and DSA outside Node are
   * `unsupported`. After `destroy` it is `closed`.
   */
  async sign(data: Uint8Array, options?: SignOptions): Promise<Signature> {
    this.#signer ??= signerOf(pairOf(this));
    return this.#signer.sign(data, options);
  }

  /** A copy, with its own secret to destroy, that has another comment or certificate. Another key's is `malformed`. */
  with(notes: PrivateKeyNotes): PrivateKey {
    return new PrivateKey(pairOf(this), { comment: this.comment, certificate: this.certificate, ...notes });
  }

  /** Zeroes the secret bytes that this object holds. Copies that the engine or the platform made are out of its reach. */
  destroy(): void {
    wipeSecret(pairs.get(this));
    pairs.delete(this);
    this.#signer = undefined;
  }
}

export function pairOf(key: PrivateKey): Pair {
  if (!(key instanceof PrivateKey)) throw new SshwireError('invalid-argument', 'expected a PrivateKey');
  const pair: Pair | undefined = Reflect.get(key, REVEAL).call(key);
  if (pair) return pair;
  throw new SshwireError('closed', 'the private key has been destroyed');
}

export function wipeSecret(pair: Pair | undefined): void {
  for (const part of Object.values(pair?.secret ?? {})) {
    if (isBytes(part)) part.fill(0);
  }
}

/** The trip through the layout holds a secret from any format to one set of rules. */
function copyOfSecret(layout: Codec<object>, secret: object): object {
  const bytes = encode(layout, secret);
  const parts = Object.entries(decode(layout, bytes)).map(([name, part]) => [
    name,
    isBytes(part) ? part.slice() : part,
  ]);
  bytes.fill(0);
  return Object.fromEntries(parts);
}

function signerOf(pair: Pair): Signer {
  const rawSign = secretTypeOf(pair.key).signer?.(pair);
  if (rawSign) return createSigner(pair.key, rawSign);
  const reason =
    'application' in pair.key ? 'signs only in its authenticator; use it through an agent' : 'is of an unknown type';
  throw new SshwireError('unsupported', `this key ${reason}`);
}
