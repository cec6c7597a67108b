import { hmac, randomBytes } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { encodeText, equalBytes } from '@sshwire/wire/bytes';
import { throwIfAborted } from '@sshwire/wire/support';
import { refusal } from '../server/refusal.js';

const DELAY_STEP_MILLISECONDS = 100;
const MAX_DELAY_STEPS = 100;

/** An agent's lock. It keeps a keyed digest, never the passphrase. */
export class Lock {
  readonly #salt = randomBytes(32);
  #digest: Uint8Array | undefined;
  #failures = 0;
  #lastAttempt: Promise<unknown> = Promise.resolve();

  get isLocked(): boolean {
    return this.#digest !== undefined;
  }

  lock(passphrase: string): void {
    if (this.isLocked) throw refusal('the agent is locked already');
    if (passphrase === '') throw refusal('the passphrase is empty');
    this.#digest = this.#digestOf(passphrase);
  }

  /** Attempts take turns, so that opening many connections does not speed up guessing. */
  unlock(passphrase: string, signal: AbortSignal): Promise<void> {
    const attempt = this.#lastAttempt.then(() => this.#tryUnlock(passphrase, signal));
    this.#lastAttempt = Promise.allSettled([attempt]);
    return attempt;
  }

  async #tryUnlock(passphrase: string, signal: AbortSignal): Promise<void> {
    // The owner should not have to wait out the guesses of clients that have left.
    if (this.#failures > 0) throwIfAborted(signal);
    if (!this.#digest) throw refusal('the agent is not locked');
    if (!equalBytes(this.#digestOf(passphrase), this.#digest)) {
      this.#failures = Math.min(this.#failures + 1, MAX_DELAY_STEPS);
      await new Promise((resolve) => setTimeout(resolve, this.#failures * DELAY_STEP_MILLISECONDS));
      throw new SshwireError('wrong-passphrase', 'the passphrase is wrong');
    }
    this.#digest = undefined;
    this.#failures = 0;
  }

  #digestOf(passphrase: string): Uint8Array {
    return hmac('sha256', this.#salt, encodeText(passphrase));
  }
}
