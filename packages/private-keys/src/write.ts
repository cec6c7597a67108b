import { SshwireError } from '@sshwire/wire';
import { quoteName, refuseSlips, throwIfAborted, type Vocabulary } from '@sshwire/wire/support';
import { cannotHold } from './formats/cannot-hold.js';
import { toPrivateJwk } from './formats/jwk.js';
import type { Derive, PrivateKeyFormat } from './formats/key-file.js';
import { writeOpenSsh } from './formats/openssh.js';
import { writePem } from './formats/pem.js';
import { writePkcs8 } from './formats/pkcs8.js';
import { writePpk } from './formats/ppk.js';
import { chosenKdf } from './kdf/choice.js';
import { type Kdf, type KdfDescription, runKdf } from './kdf/kdf.js';
import type { DerivationOptions } from './kdf/pacing.js';
import { type Passphrase, passphraseBytes } from './passphrase.js';
import { type PrivateKey, pairOf } from './private-key.js';
import { secretTypeOf } from './secret-types.js';
import type { SecretType } from './types/secret-type.js';

export interface FormatOptions extends DerivationOptions {
  /** By default `openssh`. `pem` and `ppk2` derive their keys cheaply, so they protect a weak passphrase poorly. */
  readonly format?: PrivateKeyFormat | undefined;
  /** Absent or empty for no encryption. */
  readonly passphrase?: Passphrase | undefined;
  /** bcrypt rounds for `openssh`, as `ssh-keygen -a` sets them. By default 24. */
  readonly rounds?: number | undefined;
  /**
   * The key derivation, as `describePrivateKey` gives it: `bcrypt` for `openssh`; `argon2id`, `argon2i` or `argon2d` for `ppk3`;
   * `scrypt` or `pbkdf2-sha256` and its like for `pkcs8`. What is left out has its default.
   */
  readonly kdf?: Partial<KdfDescription> | undefined;
}

interface Job {
  readonly key: PrivateKey;
  readonly type: SecretType;
  readonly derive: Derive;
  readonly kdf: KdfDescription;
}

/** Each gives nothing for a type that its format cannot hold. */
const WRITERS: Readonly<Record<PrivateKeyFormat, (job: Job) => Promise<string> | string | undefined>> = {
  openssh: ({ key, type, derive, kdf }) => (type.isUnknownToOpenSsh ? undefined : writeOpenSsh(key, derive, kdf)),
  ppk3: ({ key, type, derive, kdf }) => type.ppkFields && writePpk(3, key, derive, kdf),
  ppk2: ({ key, type, derive, kdf }) => type.ppkFields && writePpk(2, key, derive, kdf),
  pkcs8: ({ key, type, derive, kdf }) => type.pkcs8 && writePkcs8(type.pkcs8, key, derive, kdf),
  pem: ({ key, type, derive }) => type.pem && writePem(type.pem, key, derive),
  jwk({ key, derive }) {
    if (derive) throw new SshwireError('unsupported', 'jwk cannot have a passphrase; use pkcs8 or openssh');
    return `${JSON.stringify(toPrivateJwk(key))}\n`;
  },
};

/** A passphrase under another name would leave the key in the clear. */
const VOCABULARY: Vocabulary<FormatOptions> = {
  names: ['passphrase', 'rounds', 'kdf'],
  otherWords: [
    {
      words: /^(?:new)?pass(?:word|wd)?$|^(?:newpassphrase|pwd?)$/,
      typosOf: ['password'],
      use: 'passphrase',
      isHarmless: (value, options) => value === '' || options.passphrase !== undefined,
    },
    {
      words:
        /^(?:(?:ssh|private)?key|file|output|encrypt(?:ion)?)pass(?:word|phrase|wd)$|^(?:encrypt(?:ed|ion|with)?|cipher(?:name)?)$/,
      use: 'passphrase',
      isHarmless: (value, options) => !value || value === 'none' || options.passphrase !== undefined,
    },
  ],
};

/**
 * The text of a key file. OpenSSH and PPK keep the comment, and only PPK a certificate. A type that the format cannot hold
 * is `unsupported`, with one that can; a line break in a PPK comment is `malformed`.
 */
export async function formatPrivateKey(key: PrivateKey, options: FormatOptions = {}): Promise<string> {
  refuseSlips(options, VOCABULARY);
  const { format = 'openssh', rounds } = options;
  if (!Object.hasOwn(WRITERS, format)) {
    throw new SshwireError(
      'unsupported',
      `${quoteName(format)} is not a private key format; use one of ${Object.keys(WRITERS).join(', ')}`,
    );
  }
  if (rounds !== undefined && !(Number.isInteger(rounds) && rounds > 0 && rounds < 2 ** 32)) {
    throw new SshwireError('invalid-argument', 'rounds must be a whole number above zero');
  }
  if (options.passphrase === undefined && (rounds !== undefined || (options.kdf && options.kdf.name !== 'none')))
    throw new SshwireError(
      'invalid-argument',
      "rounds and kdf need a passphrase; for a key in the clear, pass passphrase: ''",
    );
  const chosen = chosenKdf(
    format,
    format === 'openssh' && rounds ? { ...options.kdf, parameters: { rounds } } : options.kdf,
  );
  throwIfAborted(options.signal);
  const passphrase = passphraseBytes(options.passphrase === undefined ? '' : options.passphrase);
  const secrets = [passphrase];
  async function derive(kdf: Kdf): Promise<Uint8Array> {
    const derived = await runKdf(kdf, passphrase, options);
    secrets.push(derived);
    return derived;
  }
  try {
    const type = secretTypeOf(pairOf(key).key);
    const text = await WRITERS[format]({ key, type, kdf: chosen, derive: passphrase.length > 0 ? derive : undefined });
    if (text === undefined) throw cannotHold(format, key.publicKey);
    return text;
  } finally {
    for (const secret of secrets) secret.fill(0);
  }
}
