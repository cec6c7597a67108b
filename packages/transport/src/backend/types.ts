export type Awaitable<T> = T | Promise<T>;

export interface Gcm {
  /** The ciphertext and then its tag, in one piece or more. */
  encrypt(iv: Uint8Array, associated: Uint8Array, data: Uint8Array): Awaitable<Uint8Array[]>;
  /** Nothing if the tag, which ends `sealed`, is wrong. */
  decrypt(iv: Uint8Array, associated: Uint8Array, sealed: Uint8Array): Awaitable<Uint8Array | undefined>;
}

/** Takes whole blocks, and goes on where the last call ended. */
export type BlockStream = (data: Uint8Array) => Uint8Array;

/** One half of a key agreement, for one use. */
export interface Agreement {
  readonly publicValue: Uint8Array;
  /** It throws for a value that is not on the curve, or that makes the secret zero. */
  secretWith(peer: Uint8Array): Uint8Array;
}
