import type { Certificate, KeyOrCertificate } from '@sshwire/certs';
import type { Signer } from '@sshwire/keys';
import type { Scope } from '@sshwire/wire/stream';

type Awaitable<T> = T | Promise<T>;

/** A round of keyboard-interactive. Its texts are the server's, with control characters escaped. It may have no prompts. */
export interface Questions {
  readonly name: string;
  readonly instructions: string;
  readonly prompts: readonly { readonly prompt: string; readonly echo: boolean }[];
}

/** A key to offer. */
export interface Identity {
  readonly name: string;
  /** Nothing if only its signer will show it. */
  readonly key: KeyOrCertificate | undefined;
  /** It is called only once the server would take the key, as it may ask for a passphrase. */
  readonly signer: (() => Promise<Signer>) | undefined;
  /** Signing troubles no one and takes no time, so the server need not be asked first. */
  readonly isAtHand?: boolean;
}

/** Notes why something did not log in. */
export type Note = (name: string, reason: string) => void;

/** How to log in. In place of a method that is not to be used stands the reason why. */
export interface LoginPlan {
  readonly scope: Scope;
  readonly user: string;
  /** What messages call the server. */
  readonly host: string;
  /** The methods in order; by default publickey, keyboard-interactive, password. */
  readonly order?: readonly string[] | undefined;
  readonly keyAlgorithms: readonly string[];
  /** Never let a signature cover the host's key, although the server offers that. */
  readonly isUnbound?: boolean | undefined;
  /** How often a password or keyboard-interactive is tried. */
  readonly tries: number;
  readonly identities: ((note: Note) => Awaitable<readonly Identity[]>) | string;
  /** It is given the number of earlier tries, and gives nothing to stop. */
  readonly password: ((count: number) => Awaitable<string | undefined>) | string;
  readonly keyboardInteractive: ((questions: Questions) => Awaitable<readonly string[]>) | string;
}

/** What the server says to a request. */
export type Reply =
  | { readonly type: 'success' | 'key-accepted' }
  | { readonly type: 'failure'; readonly methods: readonly string[]; readonly isPartial: boolean }
  | ({ readonly type: 'questions'; answer(answers: readonly string[]): Promise<Reply> } & Questions);

/** The login as an exchange in which the server speaks only when asked. */
export interface Conversation {
  readonly sessionId: Uint8Array;
  readonly serverVersion: string;
  /** Its `server-sig-algs`, which may change after the first request. */
  readonly serverAlgorithms: readonly string[] | undefined;
  /** The host's key as it came. */
  readonly hostKeyBlob: Uint8Array;
  readonly offersHostBound: boolean;
  /** Whether `none`, and the query for a key, may be left out. */
  readonly takesShortcuts: boolean;
  tryNone(): Promise<Reply>;
  tryPassword(password: string): Promise<Reply>;
  tryQuestions(): Promise<Reply>;
  offerKey(query: Uint8Array): Promise<Reply>;
  proveKey(signedRequest: Uint8Array): Promise<Reply>;
}

/** Each signer's certificate, if it has one, and then its key. Never fails. */
export function identitiesOf(
  signers: readonly (Signer & { readonly certificate?: Certificate | undefined })[],
): Identity[] {
  return signers.flatMap((signer, index) => {
    // Only a PrivateKey is sure to sign without a prompt or a fee.
    const own = { signer: async () => signer, isAtHand: Symbol.for('sshwire.PrivateKey') in signer };
    const certified = signer.certificate
      ? [{ ...own, name: `signers[${index}].certificate`, key: signer.certificate }]
      : [];
    return [...certified, { ...own, name: `signers[${index}]`, key: signer.publicKey }];
  });
}
