import type { HashName } from '@sshwire/crypto';

/** A message to send, and the number of the one that must answer it. */
export interface Question {
  readonly payload: Uint8Array;
  readonly answer: number;
}

export interface Outcome {
  readonly hostKey: Uint8Array;
  readonly signature: Uint8Array;
  /** What the method adds to the exchange hash between the host key and the secret. */
  readonly transcript: Uint8Array;
  /** K, with its length before it. */
  readonly secret: Uint8Array;
}

/** One run of a method. It yields each question, and is given the answer's payload. */
export type Exchange = Generator<Question, Outcome, Uint8Array>;

export interface Method {
  readonly hash: HashName;
  start(): Exchange;
}
