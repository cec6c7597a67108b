import { decode, SshwireError, uint32 } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';

/** Four times what OpenSSH sends at most. */
const MAX_PACKET = 2 ** 20;
const MAX_QUOTED = 60;

/** Returns a function that takes a stream's chunks, and hands each packet to `use`. The next packet overwrites it. */
export function splitPackets(use: (packet: Uint8Array) => void): (chunk: Uint8Array) => undefined {
  const prefix = new Uint8Array(4);
  let room = new Uint8Array();
  let target = prefix;
  let filled = 0;
  let isFirst = true;
  return (chunk) => {
    for (let offset = 0; offset < chunk.length || filled === target.length; ) {
      const part = chunk.subarray(offset, offset + target.length - filled);
      target.set(part, filled);
      offset += part.length;
      filled += part.length;
      if (filled < target.length) return;
      filled = 0;
      if (target === prefix) {
        const length = decode(uint32, prefix);
        if (length > MAX_PACKET) throw isFirst ? strayText(prefix, chunk.subarray(offset)) : tooLong();
        if (room.length < length) room = new Uint8Array(length);
        target = room.subarray(0, length);
        isFirst = false;
      } else {
        use(target);
        target = prefix;
      }
    }
  };
}

function tooLong(): SshwireError {
  return new SshwireError('limit-exceeded', 'the server sent a packet of more than 1 MiB');
}

function strayText(prefix: Uint8Array, rest: Uint8Array): SshwireError {
  const text = decodeText(Uint8Array.of(...prefix, ...rest.subarray(0, MAX_QUOTED))).replace(/\0.*/s, '');
  return new SshwireError(
    'wrong-kind',
    `the server sent text in place of SFTP: "${text.trim()}". It usually comes from a shell's start-up file, such as ~/.bashrc, which must print nothing unless the shell is interactive`,
  );
}
