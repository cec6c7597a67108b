import {
  ALGORITHM_OIDS,
  generateRsaKey,
  isConsistentRsaKey,
  type RsaPrivate,
  type RsaSecret,
  rsaCoefficient,
  rsaCrtExponents,
  rsaKeyInfo,
  rsaPrivateKeyCodec,
  rsaSigner,
} from '@sshwire/crypto';
import type { RsaKey } from '@sshwire/keys';
import { decode, unsignedMpint as number, SshwireError, struct, transform } from '@sshwire/wire';
import type { Pair, SecretType } from './secret-type.js';

const DEFAULT_BITS = 3072;
const MIN_BITS = 1024;
const MAX_BITS = 16_384;

const dropbearFields = struct({ exponent: number, modulus: number, d: number, p: number, q: number });

export const rsa: SecretType<RsaKey, RsaSecret> = {
  name: 'ssh-rsa',
  publicFields: transform(
    struct({ modulus: number, exponent: number }),
    (numbers): RsaKey => ({ type: 'ssh-rsa', ...numbers }),
    (key) => key,
  ),
  secretFields: () => struct({ d: number, iqmp: number, p: number, q: number }),
  ppkFields: () => struct({ d: number, p: number, q: number, iqmp: number }),
  rederive: (pair) => ({ ...pair.secret, iqmp: rsaCoefficient(joined(pair)) }),
  isMatch: (pair) => isConsistentRsaKey(joined(pair)),
  signer(pair) {
    const key = joined(pair);
    const signers = {
      sha1: rsaSigner(key, 'sha1'),
      sha256: rsaSigner(key, 'sha256'),
      sha512: rsaSigner(key, 'sha512'),
    };
    return (data, { rsaHash }) => signers[rsaHash](data);
  },
  async generate(bits = DEFAULT_BITS) {
    if (Number.isInteger(bits) && bits >= MIN_BITS && bits <= MAX_BITS) return rsaPair(await generateRsaKey(bits));
    throw new SshwireError('invalid-argument', `an RSA key has from ${MIN_BITS} to ${MAX_BITS} bits`);
  },
  dropbear: (reader) => rsaPair({ ...dropbearFields.read(reader), iqmp: new Uint8Array() }),
  pkcs8: {
    oid: ALGORITHM_OIDS.RSA,
    read: ({ key }) => rsaPair(decode(rsaPrivateKeyCodec, key)),
    write: (pair) => rsaKeyInfo(joined(pair)),
  },
  pem: { label: 'RSA PRIVATE KEY', codec: transform(rsaPrivateKeyCodec, rsaPair, joined) },
  jwk: {
    read: (_, member) => ({ d: member('d'), p: member('p'), q: member('q'), iqmp: member('qi') }),
    write: (pair) => ({
      d: pair.secret.d,
      p: pair.secret.p,
      q: pair.secret.q,
      ...rsaCrtExponents(joined(pair)),
      qi: pair.secret.iqmp,
    }),
  },
};

export function rsaPair({ modulus, exponent, d, p, q, iqmp }: RsaPrivate): Pair<RsaKey, RsaSecret> {
  return { key: { type: 'ssh-rsa', exponent, modulus }, secret: { d, p, q, iqmp } };
}

function joined({ key, secret }: Pair<RsaKey, RsaSecret>): RsaPrivate {
  return { modulus: key.modulus, exponent: key.exponent, ...secret };
}
