// Which key derivation a file is written with.
import { SshwireError } from '@sshwire/wire';
import { quoteName, requireOptions } from '@sshwire/wire/support';
import type { PrivateKeyFormat } from '../formats/key-file.js';
import type { KdfDescription } from './kdf.js';

const BCRYPT = { name: 'bcrypt', parameters: { rounds: 24 } };
/** PuTTY times its passes to a tenth of a second, which comes to about this many. */
const ARGON2 = { name: 'argon2id', parameters: { memory: 8192, passes: 24, parallelism: 1 } };
/** OWASP's figure. OpenSSL's own default is 2,048. */
const PBKDF2 = { name: 'pbkdf2-sha256', parameters: { iterations: 600_000 } };
const SCRYPT = { name: 'scrypt', parameters: { N: 16_384, r: 8, p: 1 } };

/** What each format can be written with, its default first. */
const CHOICES: Readonly<Record<PrivateKeyFormat, readonly KdfDescription[]>> = {
  openssh: [BCRYPT],
  ppk3: ['argon2id', 'argon2i', 'argon2d'].map((name) => ({ ...ARGON2, name })),
  ppk2: [{ name: 'ppk2-sha1', parameters: {} }],
  pkcs8: [
    ...['sha256', 'sha1', 'sha224', 'sha384', 'sha512'].map((hash) => ({ ...PBKDF2, name: `pbkdf2-${hash}` })),
    SCRYPT,
  ],
  pem: [{ name: 'openssl-md5', parameters: {} }],
  jwk: [{ name: 'none', parameters: {} }],
};

/** The derivation that was asked for, with the defaults for whatever it leaves out. */
export function chosenKdf(format: PrivateKeyFormat, wanted: Partial<KdfDescription> | undefined): KdfDescription {
  if (
    wanted !== undefined &&
    Object.keys(requireOptions(wanted)).some((member) => !['name', 'parameters'].includes(member))
  )
    throw new SshwireError('invalid-argument', 'kdf is { name, parameters }');
  const usual = CHOICES[format].find(({ name }) => name === (wanted?.name ?? name));
  if (!usual) {
    const names = CHOICES[format].map(({ name }) => name).join(', ');
    throw new SshwireError(
      'invalid-argument',
      `${format} cannot be written with ${quoteName(wanted?.name)}; use ${names}`,
    );
  }
  const parameters = { ...usual.parameters, ...wanted?.parameters };
  for (const [cost, value] of Object.entries(parameters)) {
    if (!Object.hasOwn(usual.parameters, cost))
      throw new SshwireError('invalid-argument', `${usual.name} has no parameter ${quoteName(cost)}`);
    if (!(Number.isInteger(value) && value > 0 && value < 2 ** 32))
      throw new SshwireError('invalid-argument', `${cost} must be a whole number above zero`);
  }
  return { name: usual.name, parameters };
}

/**
 * The `kdf` with which to write a key anew in `format`, so that it is no cheaper to attack than under `old`. Costs below the
 * default rise to it. Nothing if the format has no derivation of that kind. Never fails.
 */
export function keptKdf(old: KdfDescription | undefined, format: PrivateKeyFormat): KdfDescription | undefined {
  // The older schemes of PKCS#8 are not written, but their iterations carry over.
  const usual =
    CHOICES[format].find(({ name }) => name === old?.name) ??
    (format === 'pkcs8' && old?.parameters.iterations ? PBKDF2 : undefined);
  if (!old || !usual) return undefined;
  // Whoever chose more memory chose the passes to go with it.
  if (old.name === 'scrypt' || (old.parameters.memory ?? 0) >= ARGON2.parameters.memory) return old;
  const costs = Object.entries(usual.parameters).map(([cost, least]) => [
    cost,
    Math.max(least, old.parameters[cost] ?? 0),
  ]);
  return { name: usual.name, parameters: Object.fromEntries(costs) };
}
