import type { Stats } from 'node:fs';
import { isSameIdentity } from '@sshwire/agent';
import {
  type Certificate,
  isCertificate,
  type KeyOrCertificate,
  parseKeyOrCertificate,
  plainKeyOf,
} from '@sshwire/certs';
import { isSameKey, type PublicKey, type Signer } from '@sshwire/keys';
import { describePrivateKey, type PrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { readIfPresent } from '../files.js';
import type { Hop } from '../hop.js';
import { isShortRsa } from '../trust/host-key.js';
import { isSecurityKey, securityKeySigner } from './security-key.js';

/** An IdentityFile. It may be only a public key, which picks a key of the agent. */
export interface KeyFile {
  /** Nothing if only the passphrase will show it. */
  readonly key: KeyOrCertificate | undefined;
  /** What ssh would offer, if that is something else: a certificate, or another key, in the `.pub` file. */
  readonly beside?: KeyOrCertificate | undefined;
  /** One that a PPK carries. */
  readonly certificate: Certificate | undefined;
  /** Nothing for a public key. It may ask for a passphrase. */
  readonly signer: (() => Promise<Signer>) | undefined;
  /** It signs without a passphrase or a touch. */
  readonly isAtHand: boolean;
}

export function readKeyFile(path: string, hop: Hop): KeyFile | undefined {
  const file = readIfPresent(path);
  const description = file && attempt(() => describePrivateKey(file.bytes));
  if (file && description && !(description instanceof SshwireError)) {
    const beside = lenientlyRead(`${path}.pub`);
    const key = description.publicKey ?? beside;
    let unlocked: Promise<Signer> | undefined;
    async function signer(found: NonNullable<typeof file>, isEncrypted: boolean): Promise<Signer> {
      const secret = requireMatch(await unlock(path, found, isEncrypted, hop), key);
      if (isShortRsa(secret.publicKey, hop.settings))
        throw new SshwireError('weak-algorithm', 'it is shorter than RequiredRSASize');
      return isSecurityKey(secret.publicKey) ? securityKeySigner(secret, path, hop) : secret;
    }
    return {
      key,
      beside: beside && key && !isSameIdentity(beside, key) ? beside : undefined,
      certificate: description.certificate,
      signer() {
        unlocked ??= signer(file, description.encrypted);
        return unlocked;
      },
      isAtHand: !description.encrypted && key !== undefined && !isSecurityKey(key),
    };
  }
  const key = lenientlyRead(path) ?? lenientlyRead(`${path}.pub`);
  const isDamaged = description instanceof SshwireError && description.code !== 'wrong-kind';
  if (key)
    return {
      key,
      certificate: undefined,
      signer: isDamaged ? () => Promise.reject(description) : undefined,
      isAtHand: false,
    };
  if (description) throw description;
  return undefined;
}

export function readCertificate(path: string): Certificate | undefined {
  const file = readIfPresent(path);
  const key = file && parseKeyOrCertificate(file.bytes);
  if (key && !isCertificate(key)) throw new SshwireError('wrong-kind', 'it is a plain key, not a certificate');
  return key;
}

function lenientlyRead(path: string): KeyOrCertificate | undefined {
  const key = attempt(() => parseKeyOrCertificate(readIfPresent(path)?.bytes ?? ''));
  return key instanceof SshwireError ? undefined : key;
}

async function unlock(
  path: string,
  file: { bytes: Uint8Array; stats: Stats },
  isEncrypted: boolean,
  hop: Hop,
): Promise<PrivateKey> {
  const { options, settings, scope } = hop;
  if (file.stats.uid === process.getuid?.() && file.stats.mode & 0o077)
    throw new SshwireError('untrusted', 'others may read it, so ssh would not use it; chmod 600 it');
  for (let count = 1; ; count++) {
    const passphrase = isEncrypted ? await askPassphrase(path, hop) : undefined;
    try {
      const key = await unlockPrivateKey(file.bytes, passphrase, { signal: scope.signal });
      scope.defer(() => key.destroy());
      return key;
    } catch (error) {
      const isWrong = error instanceof SshwireError && error.code === 'wrong-passphrase';
      if (!isWrong || typeof options.passphrase === 'string' || count >= settings.numberOfPasswordPrompts) throw error;
    }
  }
}

async function askPassphrase(path: string, hop: Hop): Promise<string> {
  const { passphrase } = hop.options;
  const mayAsk = typeof passphrase === 'function' && !hop.settings.batchMode;
  const answer = mayAsk ? await hop.scope.ask(() => passphrase(path)) : passphrase;
  if (answer && typeof answer !== 'function') return answer;
  throw new SshwireError(
    'passphrase-required',
    answer ? 'it is encrypted, and BatchMode forbids asking' : 'it is encrypted, and no passphrase was given',
  );
}

function requireMatch(secret: PrivateKey, shown: KeyOrCertificate | undefined): PrivateKey {
  const expected: PublicKey = plainKeyOf(shown ?? secret.publicKey);
  if (isSameKey(secret.publicKey, expected)) return secret;
  throw new SshwireError('malformed', 'the .pub file beside it is of another key');
}
