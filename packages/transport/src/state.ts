import { SshwireError } from '@sshwire/wire';
import type { PacketCipher } from './ciphers/cipher.js';
import type { Exchange } from './kex/exchange.js';
import type { Choice } from './kex/negotiate.js';

/** Where the key exchange stands. Each state holds only what it needs. */
export type State =
  /** Our KEXINIT is out, and the server's is due. */
  | { readonly name: 'offered'; readonly offer: Uint8Array }
  | {
      readonly name: 'exchanging';
      readonly choice: Choice;
      /** Both KEXINIT payloads. */
      readonly offers: readonly Uint8Array[];
      readonly exchange: Exchange;
      /** The number of the message that is due. */
      readonly answer: number;
      /** The server's next packet is a wrong guess. */
      readonly dropsGuess: boolean;
    }
  /** Our NEWKEYS is out, and the server's is due. */
  | { readonly name: 'switching'; readonly incoming: PacketCipher }
  | { readonly name: 'established' };

export const DISCONNECT = 1;
export const DEBUG = 4;
export const EXT_INFO = 7;
export const KEXINIT = 20;
export const NEWKEYS = 21;
const FIRST_OF_A_METHOD = 30;
const LAST_OF_AN_EXCHANGE = 49;

export function isOfExchange(message: number): boolean {
  return message >= KEXINIT && message <= LAST_OF_AN_EXCHANGE;
}

/** Whether the server may send this message now. No handler sees one that it may not. */
export function accepts(
  state: State,
  message: number,
  { isFirst, isStrict }: { isFirst: boolean; isStrict: boolean },
): boolean {
  if (message === DISCONNECT) return true;
  // IGNORE, UNIMPLEMENTED and DEBUG. In the clear, an attacker could add one to shift the packets' numbers.
  if (message > DISCONNECT && message <= DEBUG) return !(isFirst && isStrict);
  switch (state.name) {
    case 'offered':
      // Until the server has seen our offer, it goes on as before.
      return message === KEXINIT || (!isFirst && !isOfExchange(message));
    case 'exchanging':
      return state.dropsGuess ? message >= FIRST_OF_A_METHOD && isOfExchange(message) : message === state.answer;
    case 'switching':
      return message === NEWKEYS;
    case 'established':
      return message === KEXINIT || !isOfExchange(message);
  }
}

/** The error for a message that the protocol does not allow now. */
export function outOfTurn(message: number): SshwireError {
  return new SshwireError('malformed', `the server sent message ${message} out of turn`);
}
