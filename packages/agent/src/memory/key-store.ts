import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import type { PrivateKey } from '@sshwire/private-keys';
import { encode } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import type { Destination } from '../messages/constraints.js';

export interface HeldKey {
  readonly identity: KeyOrCertificate;
  readonly key: PrivateKey;
  readonly comment: string;
  readonly needsConfirmation: boolean;
  readonly destinations: readonly Destination[] | undefined;
  readonly millisecondsLeft: () => number;
}

/** Timers stand still while a machine sleeps, and cannot be set for months. So they only prompt a look at the clock. */
const LONGEST_WAIT_MILLISECONDS = 60_000;

/** Keys in the order that they came. It destroys each that is replaced, removed or expired. */
export class KeyStore {
  readonly #keys = new Map<string, HeldKey>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  all(): HeldKey[] {
    this.#sweep();
    return [...this.#keys.values()];
  }

  get(identity: KeyOrCertificate): HeldKey | undefined {
    const held = this.#keys.get(nameOf(identity));
    return held && held.millisecondsLeft() > 0 ? held : undefined;
  }

  set(held: HeldKey): void {
    const name = nameOf(held.identity);
    this.#keys.get(name)?.key.destroy();
    this.#keys.set(name, held);
    this.#sweep();
  }

  delete({ identity, key }: HeldKey): void {
    key.destroy();
    this.#keys.delete(nameOf(identity));
  }

  #sweep(): void {
    let wait = Infinity;
    for (const held of this.#keys.values()) {
      const left = held.millisecondsLeft();
      if (left > 0) wait = Math.min(wait, left);
      else this.delete(held);
    }
    clearTimeout(this.#timer);
    if (wait === Infinity) return;
    this.#timer = setTimeout(() => this.#sweep(), Math.min(wait, LONGEST_WAIT_MILLISECONDS));
    // Where timers can keep a process alive, this one must not.
    this.#timer.unref?.();
  }
}

/** The wall clock can be set back, and the steady one stands still during sleep. Whichever runs out first counts. */
export function countdown(seconds: number): () => number {
  const [wallStart, steadyStart] = [Date.now(), performance.now()];
  return () => seconds * 1000 - Math.max(Date.now() - wallStart, performance.now() - steadyStart);
}

function nameOf(identity: KeyOrCertificate): string {
  return toHex(encode(keyOrCertificateCodec, identity));
}
