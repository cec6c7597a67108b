import { type Certificate, isCertificate, plainKeyOf } from '@sshwire/certs';
import type { PublicKey } from '@sshwire/keys';
import {
  type Envelope,
  type Ppk,
  type PpkText,
  parsePpk,
  readEnvelope,
  type TextInput,
  wrongKind,
} from '@sshwire/text';
import { type Codec, rest, SshwireError } from '@sshwire/wire';
import { attempt, requireOptions, secret } from '@sshwire/wire/support';
import { isDerLabel, readDer } from './formats/der.js';
import { DROPBEAR_LABEL, readDropbear } from './formats/dropbear.js';
import { fromPrivateJwk } from './formats/jwk.js';
import { type KeyFile, type PrivateKeyFormat, wiping, wrongPassphrase } from './formats/key-file.js';
import { OPENSSH_LABEL, readOpenSsh } from './formats/openssh.js';
import { readPem } from './formats/pem.js';
import { ENCRYPTED_PKCS8_LABEL, PKCS8_LABEL, readEncryptedPkcs8 } from './formats/pkcs8.js';
import { readPpk } from './formats/ppk.js';
import { readSshCom, SSHCOM_LABEL } from './formats/sshcom.js';
import { type KdfDescription, type KdfLimits, requireAffordable, runKdf } from './kdf/kdf.js';
import type { DerivationOptions } from './kdf/pacing.js';
import { type Passphrase, passphraseBytes, windows1252Of } from './passphrase.js';
import type { PrivateKey } from './private-key.js';

export interface UnlockOptions extends DerivationOptions {
  readonly limits?: KdfLimits | undefined;
}

/** What a key file tells without its passphrase. In an encrypted file, none of it has been checked against the secret. */
export interface PrivateKeyDescription {
  readonly format: PrivateKeyFormat | 'sshcom' | 'dropbear';
  readonly encrypted: boolean;
  readonly cipher: string | undefined;
  readonly kdf: KdfDescription | undefined;
  /** Absent for encrypted PEM, PKCS#8 and ssh.com files. */
  readonly publicKey: PublicKey | undefined;
  readonly certificate: Certificate | undefined;
  /** Absent where there is none, or where it is encrypted too. */
  readonly comment: string | undefined;
}

/** A private key in an envelope that `@sshwire/text` has found. */
export interface StoredPrivateKey {
  readonly description: PrivateKeyDescription;
  /** The layout of the envelope's body, with its secret parts marked for `explain`. */
  readonly layout: Codec<unknown>;
  /** As `unlockPrivateKey`. */
  unlock(passphrase?: Passphrase, options?: UnlockOptions): Promise<PrivateKey>;
}

/**
 * Reads an unencrypted private key: OpenSSH, PEM, PKCS#8, PPK, ssh.com, Dropbear or JWK. An encrypted one is `passphrase-required`,
 * a public key is `wrong-kind`, and halves that do not match are `malformed`.
 */
export function parsePrivateKey(input: TextInput): PrivateKey {
  return withKeyFile(input, openUnlocked);
}

/**
 * Reads a private key, encrypted or not, without blocking the event loop. Beyond the errors of `parsePrivateKey`, it
 * rejects with `wrong-passphrase`, with `aborted`, or, before any work, with `limit-exceeded` for a costly derivation.
 */
export async function unlockPrivateKey(
  input: TextInput,
  passphrase?: Passphrase,
  options?: UnlockOptions,
): Promise<PrivateKey> {
  const envelope = envelopeIn(input);
  try {
    return await unlock(keyFileIn(envelope), passphrase, options);
  } finally {
    wipe(envelope);
  }
}

/** Says what a key file is, with no passphrase. It fails as `parsePrivateKey` does, but for `passphrase-required`. */
export function describePrivateKey(input: TextInput): PrivateKeyDescription {
  return withKeyFile(input, describe);
}

/** Describes an envelope's key now, and opens it later if need be. It fails as `describePrivateKey` does. */
export function privateKeyIn(envelope: Envelope): StoredPrivateKey {
  const file = keyFileIn(withFields(envelope));
  return {
    description: describe(file),
    layout: file.layout ?? secret(rest),
    unlock: (passphrase, options) => unlock(file, passphrase, options),
  };
}

function withKeyFile<T>(input: TextInput, use: (file: KeyFile) => T): T {
  const envelope = envelopeIn(input);
  try {
    return use(keyFileIn(envelope));
  } finally {
    wipe(envelope);
  }
}

type Fields = Exclude<Envelope, PpkText> | Ppk;

function withFields(envelope: Envelope): Fields {
  return envelope.format === 'ppk' ? parsePpk(envelope.text) : envelope;
}

function envelopeIn(input: TextInput): Fields {
  const { envelope } = readEnvelope(input, ['private-key']);
  // A binary file's body is the caller's own array, which we must neither wipe nor rely on.
  return envelope.format === 'binary' ? { ...envelope, body: new Uint8Array(envelope.body) } : withFields(envelope);
}

function wipe(envelope: Fields): void {
  if ('body' in envelope) envelope.body.fill(0);
  if ('privateBlob' in envelope) envelope.privateBlob.fill(0);
}

function keyFileIn(envelope: Fields): KeyFile {
  if (envelope.format === 'line') throw wrongKind('public-key', 'private-key');
  if (envelope.format === 'ppk') return readPpk(envelope);
  if (envelope.format === 'jwk') return { format: 'jwk', open: () => fromPrivateJwk(envelope.members) };
  const { label, body } = envelope;
  if (label === OPENSSH_LABEL) return readOpenSsh(body);
  if (label === SSHCOM_LABEL) return readSshCom(envelope);
  if (label === ENCRYPTED_PKCS8_LABEL) return readEncryptedPkcs8(body);
  if (label === DROPBEAR_LABEL) return readDropbear(body);
  if (isDerLabel(label))
    return readPem(label === PKCS8_LABEL ? 'pkcs8' : 'pem', envelope, (der) => readDer(der, label));
  throw new SshwireError('unsupported', `a block labelled ${label} is not a private key format of SSH`);
}

function openUnlocked(file: KeyFile): PrivateKey {
  if (file.lock) throw passphraseRequired();
  return file.open(new Uint8Array());
}

async function unlock(
  file: KeyFile,
  passphrase: Passphrase | undefined,
  options: UnlockOptions = {},
): Promise<PrivateKey> {
  requireOptions(options);
  if (!file.lock || passphrase === undefined) return openUnlocked(file);
  requireAffordable(file.lock.kdf, options.limits);
  const bytes = passphraseBytes(passphrase);
  // Only OpenSSL encrypts under an empty passphrase.
  if (bytes.length === 0 && file.format !== 'pkcs8') throw passphraseRequired();
  // PuTTY on Windows takes a passphrase in the system's code page.
  const spellings = [bytes, ...(file.format.startsWith('ppk') ? windows1252Of(bytes) : [])];
  try {
    for (const spelling of spellings) {
      const derived = await runKdf(file.lock.kdf, spelling, options);
      const key = attempt(() => wiping(derived, file.open));
      if (!(key instanceof SshwireError)) return key;
      if (key.code !== 'wrong-passphrase') throw key;
    }
    throw bytes.length === 0 ? passphraseRequired() : wrongPassphrase();
  } finally {
    for (const spelling of spellings) spelling.fill(0);
  }
}

function describe(file: KeyFile): PrivateKeyDescription {
  const { format, lock } = file;
  const key = lock ? undefined : openUnlocked(file);
  key?.destroy();
  const identity = key ? (key.certificate ?? key.publicKey) : file.identity;
  const comment = (key ?? file).comment || undefined;
  return {
    format,
    encrypted: lock !== undefined,
    cipher: lock?.cipher,
    kdf: lock && { name: lock.kdf.name, parameters: lock.kdf.parameters },
    publicKey: identity && { ...plainKeyOf(identity), ...(comment && { comment }) },
    certificate: identity && isCertificate(identity) ? identity : undefined,
    comment,
  };
}

function passphraseRequired(): SshwireError {
  return new SshwireError('passphrase-required', 'the key is encrypted, and needs its passphrase');
}
