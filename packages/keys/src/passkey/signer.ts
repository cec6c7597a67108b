import { decodeBase64Url } from '@sshwire/text';
import { byte, decode, encode, rest, SshwireError, struct, uint32 } from '@sshwire/wire';
import { decodeText, isBytes } from '@sshwire/wire/bytes';
import { quoteName, refuseSlips, requireOptions } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';
import { parsePublicKey } from '../parse.js';
import { ecdsaBlobCodec, ecdsaDerCodec } from '../signatures/ecdsa.js';
import type { Signer } from '../signatures/signer.js';
import { isValidSignature } from '../signatures/verify.js';
import type { SkEcdsaKey } from '../types/security-key.js';
import { prompt, requireUserVerification, type UserVerification, VERIFICATION_WORDS } from './browser.js';

export interface PasskeySignerOptions {
  /** By default, `preferred`. A server with `verify-required` needs `required`. */
  readonly userVerification?: UserVerification | undefined;
}

const ALGORITHM = 'webauthn-sk-ecdsa-sha2-nistp256@openssh.com';
const APPLICATION_HASH_LENGTH = 32;

/** Authenticator data (WebAuthn §6.1), after the hash of the application. */
const statusCodec = /* @__PURE__ */ struct({ flags: byte, counter: uint32, extensions: rest });

/**
 * A `Signer` that prompts the user for each signature, and fails as `createPasskey` does. It takes a `Passkey`, also one
 * that went through JSON; anything else is `invalid-argument`. A handle of another key is `bad-signature`.
 */
export function signerFromPasskey(
  passkey: { readonly publicKey: PublicKey | string; readonly handle: string },
  options: PasskeySignerOptions = {},
): Signer {
  refuseSlips(options, { names: ['userVerification'], otherWords: [VERIFICATION_WORDS] });
  const publicKey = keyOf(passkey?.publicKey);
  if (!publicKey || typeof passkey.handle !== 'string' || passkey.handle === '')
    throw new SshwireError(
      'invalid-argument',
      'expected a passkey, from createPasskey or JSON.parse: an sk-ecdsa key and its handle',
    );
  const request = {
    rpId: publicKey.application,
    allowCredentials: [{ type: 'public-key', id: decodeBase64Url(passkey.handle) }],
    userVerification: requireUserVerification(options.userVerification),
  };
  return {
    publicKey,
    async sign(data, signOptions = {}) {
      const { algorithm = ALGORITHM, signal } = requireOptions(signOptions);
      if (!isBytes(data)) throw new SshwireError('invalid-argument', 'the data to sign must be a Uint8Array');
      if (algorithm !== ALGORITHM)
        throw new SshwireError('unsupported', `a passkey signs with ${ALGORITHM}, not ${quoteName(algorithm)}`);
      const challenge = new Uint8Array(data);
      const { response } = await prompt(signal, (credentials) =>
        credentials.get({ publicKey: { ...request, challenge }, signal }),
      );
      const clientData = new Uint8Array(response.clientDataJSON);
      const signature = {
        algorithm,
        blob: encode(ecdsaBlobCodec, decode(ecdsaDerCodec, new Uint8Array(response.signature))),
        ...decode(statusCodec, new Uint8Array(response.authenticatorData).subarray(APPLICATION_HASH_LENGTH)),
        origin: /"origin":"([^"]*)"/.exec(decodeText(clientData))?.[1] ?? '',
        clientData,
      };
      if (isValidSignature(publicKey, challenge, signature)) return signature;
      throw new SshwireError(
        'bad-signature',
        "the handle is another key's, or this browser's client data is not as OpenSSH needs it",
      );
    },
  };
}

function keyOf(stored: PublicKey | string): SkEcdsaKey | undefined {
  const key = typeof stored === 'string' ? parsePublicKey(stored) : stored;
  if (key?.type !== 'sk-ecdsa-sha2-nistp256@openssh.com' || !('point' in key)) return undefined;
  // A copy of a passkey has no toJSON, and so its point is stored as an object of numbers.
  return isBytes(key.point) ? key : { ...key, point: Uint8Array.from(Object.values<number>(Object(key.point))) };
}
