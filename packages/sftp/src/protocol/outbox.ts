import { concatBytes } from '@sshwire/wire/bytes';
import type { Channel } from '@sshwire/wire/stream';

const MAX_JOINED_PACKETS = 256;

export interface Outgoing {
  readonly head: Uint8Array;
  /** Bulk data, which is not copied. */
  readonly data?: Uint8Array | undefined;
  /** Asked when the packet's turn comes, so that a cancelled upload does not hold up what follows it. */
  readonly isWanted?: () => boolean;
}

/** Returns a function that sends packets in order. Small ones that are waiting go out in one write. */
export function outboxOf(channel: Channel, fail: (error: unknown) => void): (packet: Outgoing) => void {
  let waiting: Outgoing[] = [];
  let isSending = false;

  async function sendAll(): Promise<void> {
    while (waiting.length > 0) {
      const packets = waiting;
      const heads: Uint8Array[] = [];
      waiting = [];
      for (const { head, data, isWanted } of packets) {
        if (isWanted?.() === false) continue;
        heads.push(head);
        if (data || heads.length === MAX_JOINED_PACKETS) await channel.write(concatBytes(...heads.splice(0)));
        if (data) await channel.write(data);
      }
      if (heads.length > 0) await channel.write(concatBytes(...heads));
    }
    isSending = false;
  }

  return (packet) => {
    waiting.push(packet);
    if (!isSending) Promise.resolve().then(sendAll).catch(fail);
    isSending = true;
  };
}
