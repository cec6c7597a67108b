import { randomBytes } from '@sshwire/crypto';
import { encodeBase64Url, requireSingleLine } from '@sshwire/text';
import { decode, SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { refuseSlips } from '@sshwire/wire/support';
import { formatPublicKey } from '../format.js';
import { spkiCodec } from '../formats/spki.js';
import type { SkEcdsaKey } from '../types/security-key.js';
import { pageHost, prompt, requireUserVerification, type UserVerification, VERIFICATION_WORDS } from './browser.js';

export interface PasskeyOptions {
  /** What the browser shows for it, such as an e-mail address. It is also the key's comment. */
  readonly userName: string;
  /** The domain whose pages may use it, and the key's `application`. By default, this page's host. */
  readonly rpId?: string | undefined;
  /** The site's name in the prompt. By default, `rpId`. */
  readonly rpName?: string | undefined;
  /** By default, `preferred`. */
  readonly userVerification?: UserVerification | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Neither part is secret. Keep both, as `JSON.stringify` writes them: a browser tells the public key only once. */
export interface Passkey {
  readonly publicKey: SkEcdsaKey;
  /** The credential's id, in base64url. */
  readonly handle: string;
}

/** COSE's number for P-256 with SHA-256, the only algorithm for which OpenSSH takes WebAuthn signatures. */
const ES256 = -7;
const RANDOM_LENGTH = 32;

const VOCABULARY = {
  names: ['userName', 'rpId', 'rpName', 'userVerification', 'signal'],
  otherWords: [{ words: /^(?:rp|application|domain)$/, use: 'rpId' }, VERIFICATION_WORDS],
};

/**
 * Asks the browser for a new passkey. A cancelled prompt is `aborted`, a relying party that the page may not use is
 * `invalid-argument`, and a runtime without WebAuthn is `unsupported`.
 */
export async function createPasskey(options: PasskeyOptions): Promise<Passkey> {
  refuseSlips(options, VOCABULARY);
  const { userName, signal } = options;
  if (typeof userName !== 'string' || userName === '')
    throw new SshwireError('invalid-argument', 'a userName is required, for the browser to show');
  // What could not be written must fail before the authenticator stores anything.
  encodeText(requireSingleLine(userName, 'the userName'));
  const rpId = options.rpId ?? pageHost();
  const publicKey = {
    rp: { id: rpId, name: options.rpName ?? rpId },
    // A passkey replaces an earlier one with the same user id, and that key would be lost.
    user: { id: randomBytes(RANDOM_LENGTH), name: userName, displayName: userName },
    challenge: randomBytes(RANDOM_LENGTH),
    pubKeyCredParams: [{ type: 'public-key', alg: ES256 }],
    authenticatorSelection: {
      residentKey: 'preferred',
      userVerification: requireUserVerification(options.userVerification),
    },
  };
  const { rawId, response } = await prompt(signal, (credentials) => credentials.create({ publicKey, signal }));
  const spki = response.getPublicKey?.();
  const key = spki && decode(spkiCodec, new Uint8Array(spki));
  if (!key || !('curve' in key) || key.curve !== 'P-256')
    throw new SshwireError('unsupported', 'the browser gave no P-256 key for the passkey');
  const { curve, point } = key;
  return storable({
    publicKey: { type: 'sk-ecdsa-sha2-nistp256@openssh.com', curve, point, application: rpId, comment: userName },
    handle: encodeBase64Url(new Uint8Array(rawId)),
  });
}

/** In JSON the key is its line, without the comment, which could keep it from being read again. */
function storable(passkey: Passkey): Passkey {
  const value = (): object => ({
    ...passkey,
    publicKey: formatPublicKey({ ...passkey.publicKey, comment: undefined }),
  });
  return Object.defineProperty(passkey, 'toJSON', { value });
}
