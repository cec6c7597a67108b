export type HashName = 'md5' | 'sha1' | 'sha224' | 'sha256' | 'sha384' | 'sha512';

export type RsaHash = 'sha1' | 'sha256' | 'sha512';

export interface Hasher {
  update(data: Uint8Array): void;
  digest(): Uint8Array;
}

/** Says whether a signature is valid under one key. It never throws: a key or signature that is unusable is false. */
export type Verifier = (data: Uint8Array, signature: Uint8Array) => boolean;

/** Numbers are big-endian magnitudes here and throughout. */
export interface RsaPublic {
  readonly modulus: Uint8Array;
  readonly exponent: Uint8Array;
}

export interface DsaPublic {
  readonly p: Uint8Array;
  readonly q: Uint8Array;
  readonly g: Uint8Array;
  readonly y: Uint8Array;
}

export type CurveName = 'P-256' | 'P-384' | 'P-521';

export type EdwardsName = 'Ed25519' | 'Ed448';

export interface CompositePublic {
  readonly mldsa: Uint8Array;
  readonly ed25519: Uint8Array;
}

/** `iqmp` is q⁻¹ mod p. */
export interface RsaSecret {
  readonly d: Uint8Array;
  readonly p: Uint8Array;
  readonly q: Uint8Array;
  readonly iqmp: Uint8Array;
}

export type RsaPrivate = RsaPublic & RsaSecret;

export type DsaParameters = Omit<DsaPublic, 'y'>;

/** Signs unhashed data, in the form that the matching verifier takes. Rejects with `unsupported` if the platform cannot. */
export type Sign = (data: Uint8Array) => Promise<Uint8Array>;
