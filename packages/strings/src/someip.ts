import { type Codec, prefixed, type Reader, rest, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { requireOptions } from '@sshwire/wire/support';
import { ENCODINGS, type Encoding, type SomeIpEncoding } from './someip-encodings.js';
import { requireUnicode } from './unicode.js';

export interface SomeIpStringOptions {
  readonly encoding: SomeIpEncoding;
  /** The bits of a big-endian length that counts all the bytes after it. */
  readonly lengthField?: 8 | 16 | 32 | undefined;
  /** A fixed number of bytes for the mark, the text and the terminator, filled up with zeros. */
  readonly size?: number | undefined;
  /** Read whichever encoding the mark names. Writing still uses `encoding`. */
  readonly detectEncoding?: boolean | undefined;
}

/**
 * A SOME/IP string: a byte-order mark, the text and a terminator. With neither `lengthField` nor `size`, reading stops after
 * the terminator. Text that does not fit is `limit-exceeded`. A missing or wrong mark, a missing terminator, a NUL in text to
 * be written and ill-formed text are `malformed`. What follows the first terminator is never read as text. Options out of range are `invalid-argument`.
 */
export function someIpString(options: SomeIpStringOptions): Codec<string> {
  const { lengthField, size, detectEncoding } = requireOptions(options);
  const encoding = requireValid(options);
  const accepted = detectEncoding ? [...ENCODINGS.values()] : [encoding];

  function read(reader: Reader): string {
    if (lengthField && size !== undefined && reader.remaining > size) {
      throw new SshwireError('malformed', `the string has ${reader.remaining} bytes, above its fixed size of ${size}`);
    }
    const field = reader.peek(rest).subarray(0, size);
    const { text, length, unitSize } = readTerminated(field, accepted);
    const isDelimited = lengthField !== undefined || size !== undefined;
    if (isDelimited && field.length % unitSize !== 0 && !isTerminator(field, field.length - 1 - unitSize, unitSize)) {
      throw new SshwireError(
        'malformed',
        'a UTF-16 string of odd length must have its terminator just before the last byte',
      );
    }
    reader.readBytes(isDelimited ? field.length : length);
    return text;
  }

  const body: Codec<string> = {
    read: (reader) => reader.atomically(read),
    write(writer, text) {
      const bytes = encoding.encode(`\ufeff${requireUnicode(text)}\0`);
      const spare = (size ?? bytes.length) - bytes.length;
      if (spare < 0)
        throw new SshwireError(
          'limit-exceeded',
          `the string needs ${bytes.length} bytes, above its fixed size of ${size}`,
        );
      if (spare % encoding.unitSize !== 0)
        throw new SshwireError('malformed', 'UTF-16 cannot be written to an odd size');
      writer.writeBytes(bytes);
      writer.writeBytes(new Uint8Array(spare));
    },
  };
  return lengthField ? prefixed(body, lengthField) : body;
}

function readTerminated(
  bytes: Uint8Array,
  accepted: readonly Encoding[],
): { text: string; length: number; unitSize: number } {
  const encoding = accepted.find(({ mark }) => equalBytes(bytes.subarray(0, mark.length), mark));
  if (!encoding)
    throw new SshwireError('malformed', 'the string does not start with the byte-order mark of its encoding');
  const { mark, unitSize, decode } = encoding;
  for (let end = mark.length; end + unitSize <= bytes.length; end += unitSize) {
    if (!isTerminator(bytes, end, unitSize)) continue;
    return { text: requireUnicode(decode(bytes.subarray(mark.length, end))), length: end + unitSize, unitSize };
  }
  throw new SshwireError('malformed', 'the string has no terminator');
}

function isTerminator(bytes: Uint8Array, offset: number, unitSize: number): boolean {
  return bytes[offset] === 0 && bytes[offset + unitSize - 1] === 0;
}

function requireValid({ encoding: name, lengthField, size }: SomeIpStringOptions): Encoding {
  const encoding = ENCODINGS.get(name);
  if (!encoding)
    throw new SshwireError('invalid-argument', `encoding must be one of ${[...ENCODINGS.keys()].join(', ')}`);
  if (![undefined, 8, 16, 32].includes(lengthField))
    throw new SshwireError('invalid-argument', 'lengthField must be 8, 16 or 32');
  if (size !== undefined && !(Number.isInteger(size) && size >= 0 && size < 2 ** 32)) {
    throw new SshwireError('invalid-argument', 'size must be a whole number of bytes');
  }
  return encoding;
}
