// The part of WebAuthn that is used here, declared so that no user needs the DOM's types.
import { SshwireError } from '@sshwire/wire';
import { provided, throwIfAborted } from '@sshwire/wire/support';

/** Whether the authenticator asks for a PIN or a fingerprint, besides a touch. */
export type UserVerification = 'required' | 'preferred' | 'discouraged';

interface Request {
  readonly publicKey: object;
  readonly signal?: AbortSignal | undefined;
}

interface Credentials {
  create(request: Request): Promise<{
    readonly rawId: ArrayBuffer;
    readonly response: { getPublicKey?(): ArrayBuffer | null };
  } | null>;
  get(request: Request): Promise<{
    readonly response: Readonly<Record<'authenticatorData' | 'clientDataJSON' | 'signature', ArrayBuffer>>;
  } | null>;
}

declare const navigator: { readonly credentials?: Credentials } | undefined;
declare const location: { readonly hostname: string } | undefined;

const WEBAUTHN = 'WebAuthn, which a browser offers to pages on https or localhost';

export const VERIFICATION_WORDS: { words: RegExp; use: string } = {
  words: /^(?:authenticatorselection|verifyrequired|requireuserverification|uv)$/,
  use: 'userVerification',
};

export function pageHost(): string {
  return provided(typeof location === 'object' ? location : undefined, WEBAUTHN).hostname;
}

/** Browsers take an unknown word for `preferred`, which would drop a requirement. */
export function requireUserVerification(value: UserVerification = 'preferred'): UserVerification {
  if (['required', 'preferred', 'discouraged'].includes(value)) return value;
  throw new SshwireError('invalid-argument', "userVerification is 'required', 'preferred' or 'discouraged'");
}

/** Shows the browser's prompt, and gives its failures our codes. */
export async function prompt<T>(
  signal: AbortSignal | undefined,
  ask: (credentials: Credentials) => Promise<T | null>,
): Promise<T> {
  throwIfAborted(signal);
  const credentials = provided(typeof navigator === 'object' ? navigator.credentials : undefined, WEBAUTHN);
  const answer = await ask(credentials).catch((cause: unknown) => {
    throwIfAborted(signal);
    throw failureOf(cause);
  });
  if (answer) return answer;
  throw new SshwireError('aborted', 'the browser gave no passkey');
}

function failureOf(cause: unknown): SshwireError {
  const { name, message } = Object(cause);
  // For privacy, a browser does not say which of these it was.
  if (name === 'NotAllowedError' || name === 'AbortError')
    return new SshwireError('aborted', 'the prompt was cancelled or timed out, or the passkey is not here', { cause });
  if (name === 'SecurityError') {
    const rule = "a passkey's relying party must be this page's domain or one above it, and no IP address";
    return new SshwireError('invalid-argument', rule, { cause });
  }
  return new SshwireError('unsupported', `the browser refused the request: ${message}`, { cause });
}
