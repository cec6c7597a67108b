import { type Codec, decode, encode, prefixed, SshwireError, uint32 } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';

const MAX_FRAME_LENGTH = 256 * 1024;
const HEADER_LENGTH = 4;

/** A message with its length before it. One above 256 KiB is `limit-exceeded`. */
export function encodeFrame<T>(codec: Codec<T>, message: NoInfer<T>): Uint8Array {
  const frame = encode(prefixed(codec), message);
  requireFrameLength(frame.length - HEADER_LENGTH);
  return frame;
}

/**
 * The messages in a stream, however it is cut into chunks. A length above 256 KiB is `limit-exceeded` before anything is
 * buffered, an empty frame is `malformed`, and a stream that ends inside a frame is `truncated`.
 */
export async function* readFrames(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const header = new Uint8Array(HEADER_LENGTH);
  let target = header;
  let filled = 0;
  for await (const chunk of chunks) {
    if (!isBytes(chunk)) throw new SshwireError('invalid-argument', 'the stream must carry bytes, not text');
    for (let offset = 0; offset < chunk.length; ) {
      const piece = chunk.subarray(offset, offset + target.length - filled);
      target.set(piece, filled);
      offset += piece.length;
      filled += piece.length;
      if (filled < target.length) break;
      filled = 0;
      if (target !== header) yield target;
      target = target === header ? new Uint8Array(requireFrameLength(decode(uint32, header))) : header;
    }
  }
  if (filled > 0 || target !== header) throw new SshwireError('truncated', 'the stream ended inside a message');
}

function requireFrameLength(length: number): number {
  if (length === 0) throw new SshwireError('malformed', 'an agent message cannot be empty');
  if (length > MAX_FRAME_LENGTH)
    throw new SshwireError('limit-exceeded', 'an agent message is longer than the limit of 256 KiB');
  return length;
}
