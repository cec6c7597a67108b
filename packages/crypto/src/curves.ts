import { SshwireError } from '@sshwire/wire';
import { concatBytes, fromBigInt, padStart, toBigInt } from '@sshwire/wire/bytes';
import { modPow } from './modular.js';
import type { CurveName, HashName } from './types.js';

/** y² = x³ − 3x + b (mod p), from NIST SP 800-186 §3.2.1. */
export interface Curve {
  readonly name: CurveName;
  readonly oid: string;
  /** Bytes in a coordinate or a scalar. */
  readonly size: number;
  /** The hash that ECDSA uses on this curve. */
  readonly hash: HashName;
  readonly p: bigint;
  readonly b: bigint;
  readonly order: bigint;
  readonly generatorX: bigint;
  readonly isGeneratorYOdd: boolean;
}

export const CURVES: Readonly<Record<CurveName, Curve>> = {
  'P-256': {
    name: 'P-256',
    oid: '1.2.840.10045.3.1.7',
    size: 32,
    hash: 'sha256',
    p: 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n,
    b: 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn,
    order: 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n,
    generatorX: 0x6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296n,
    isGeneratorYOdd: true,
  },
  'P-384': {
    name: 'P-384',
    oid: '1.3.132.0.34',
    size: 48,
    hash: 'sha384',
    p: 2n ** 384n - 2n ** 128n - 2n ** 96n + 2n ** 32n - 1n,
    b: 0xb3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d8a2ed19d2a85c8edd3ec2aefn,
    order: 2n ** 384n - 0x389cb27e0bc8d220a7e5f24db74f58851313e695333ad68dn,
    generatorX: 0xaa87ca22be8b05378eb1c71ef320ad746e1d3b628ba79b9859f741e082542a385502f25dbf55296c3a545e3872760ab7n,
    isGeneratorYOdd: true,
  },
  'P-521': {
    name: 'P-521',
    oid: '1.3.132.0.35',
    size: 66,
    hash: 'sha512',
    p: 2n ** 521n - 1n,
    b: 0x51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e156193951ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00n,
    order: 2n ** 521n - 0x5ae79787c40d069948033feb708f65a2fc44a36477663b851449048e16ec79bf7n,
    generatorX:
      0xc6858e06b70404e9cd9e3ecb662395b4429c648139053fb521f828af606b4d3dbaa14b5e77efe75928fe1dc127a2ffa8de3348b3c1856a429bf97e7e31c2e5bd66n,
    isGeneratorYOdd: false,
  },
};

const UNCOMPRESSED = 4;

/** Whether `point` is uncompressed (SEC 1 §2.3.3) and lies on the curve. Never fails. */
export function isOnCurve(name: CurveName, point: Uint8Array): boolean {
  const curve = CURVES[name];
  if (point[0] !== UNCOMPRESSED || point.length !== 1 + 2 * curve.size) return false;
  const words = new DataView(point.buffer, point.byteOffset + 1);
  const x = numberAt(words, 0, curve.size);
  const y = numberAt(words, curve.size, curve.size);
  return x < curve.p && y < curve.p && (y * y - (x * x - 3n) * x - curve.b) % curve.p === 0n;
}

/** `toBigInt` by way of 64-bit words, which is several times quicker. Only P-521 has two bytes before its words. */
function numberAt(words: DataView, start: number, size: number): bigint {
  const head = size % 8 || 8;
  let value = head === 8 ? words.getBigUint64(start) : BigInt(words.getUint16(start));
  for (let at = start + head; at < start + size; at += 8) value = (value << 64n) | words.getBigUint64(at);
  return value;
}

/** The two halves of an uncompressed point. Never fails. */
export function coordinatesOf(point: Uint8Array): { x: Uint8Array; y: Uint8Array } {
  const middle = (point.length + 1) / 2;
  return { x: point.subarray(1, middle), y: point.subarray(middle) };
}

/** An uncompressed point. It is not checked against the curve, and never fails. */
export function pointFrom(name: CurveName, x: Uint8Array, y: Uint8Array): Uint8Array {
  const { size } = CURVES[name];
  return concatBytes(Uint8Array.of(UNCOMPRESSED), padStart(x, size), padStart(y, size));
}

/** The uncompressed form of a point in any form. One that is not on the curve is `malformed`. */
export function uncompressPoint(name: CurveName, point: Uint8Array): Uint8Array {
  const curve = CURVES[name];
  // A hybrid point is an uncompressed one whose first byte also gives y's parity.
  let result = point[0] === 6 || point[0] === 7 ? point.with(0, UNCOMPRESSED) : point;
  if ((point[0] === 2 || point[0] === 3) && point.length === 1 + curve.size) {
    const x = point.subarray(1);
    // Each of these primes is 3 mod 4, where this power is a square root.
    const root = modPow(ySquared(curve, toBigInt(x)), (curve.p + 1n) / 4n, curve.p);
    result = pointFrom(name, x, fromBigInt(Number(root & 1n) === (point[0] & 1) ? root : curve.p - root));
  }
  if (!isOnCurve(name, result)) throw new SshwireError('malformed', `the point is not on the curve ${name}`);
  return result;
}

function ySquared({ p, b }: Curve, x: bigint): bigint {
  return (x * x * x - 3n * x + b) % p;
}
