import { encodeText } from '@sshwire/wire/bytes';
import { decodeUtf8 } from './unicode.js';

export type SomeIpEncoding = 'utf-8' | 'utf-16be' | 'utf-16le';

export interface Encoding {
  readonly mark: Uint8Array;
  /** Bytes in a code unit, and so in the terminator. */
  readonly unitSize: number;
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

export const ENCODINGS: ReadonlyMap<SomeIpEncoding, Encoding> = new Map([
  ['utf-8', { mark: Uint8Array.of(0xef, 0xbb, 0xbf), unitSize: 1, encode: encodeText, decode: decodeUtf8 }],
  ['utf-16be', utf16(false)],
  ['utf-16le', utf16(true)],
]);

/** Unlike `TextDecoder`, it keeps a lone surrogate, so that the error can name it. */
function utf16(isLittleEndian: boolean): Encoding {
  function encode(text: string): Uint8Array {
    const view = new DataView(new ArrayBuffer(text.length * 2));
    for (let index = 0; index < text.length; index++) view.setUint16(index * 2, text.charCodeAt(index), isLittleEndian);
    return new Uint8Array(view.buffer);
  }
  function decode({ buffer, byteOffset, length }: Uint8Array): string {
    const view = new DataView(buffer, byteOffset, length);
    return Array.from({ length: length / 2 }, (_, index) =>
      String.fromCharCode(view.getUint16(index * 2, isLittleEndian)),
    ).join('');
  }
  return { mark: encode('\ufeff'), unitSize: 2, encode, decode };
}
