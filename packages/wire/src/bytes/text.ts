import { requireString } from '../arguments.js';
import { SshwireError } from '../error.js';

const ESCAPE_BASE = 0xdc00;
// Up to here a loop is quicker than a call into the platform's coders, and names are this short.
const SHORT_TEXT = 64;
const UNITS_PER_CALL = 4096;

// jsdom has neither. The loops that keep stray bytes then do all the work.
const decoder = typeof TextDecoder === 'function' ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;
const encoder = typeof TextEncoder === 'function' ? new TextEncoder() : undefined;

/** Decodes UTF-8 and loses nothing: each byte that is not UTF-8 becomes one of U+DC80…U+DCFF. Never fails. */
export function decodeText(bytes: Uint8Array): string {
  return decodeTextAt(bytes, 0, bytes.length);
}

export function decodeTextAt(bytes: Uint8Array, start: number, length: number): string {
  const short = decodeShortAscii(bytes, start, length);
  if (short !== undefined) return short;
  const view = bytes.subarray(start, start + length);
  const text = decoder?.decode(view);
  return text === undefined || text.includes('\ufffd') ? decodeEscaping(view) : text;
}

/** The inverse of `decodeText`. A lone surrogate outside U+DC80…U+DCFF is `malformed`. */
export function encodeText(text: string): Uint8Array {
  requireString(text);
  return encodeShortAscii(text) ?? (encoder && text.isWellFormed() ? encoder.encode(text) : encodeEscaped(text));
}

function decodeShortAscii(bytes: Uint8Array, start: number, length: number): string | undefined {
  if (length > SHORT_TEXT) return undefined;
  const codes = new Array<number>(length);
  for (let index = 0; index < length; index++) {
    const code = bytes[start + index] ?? 0;
    if (code >= 0x80) return undefined;
    codes[index] = code;
  }
  return String.fromCharCode.apply(undefined, codes);
}

function encodeShortAscii(text: string): Uint8Array | undefined {
  if (text.length > SHORT_TEXT) return undefined;
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80) return undefined;
    bytes[index] = code;
  }
  return bytes;
}

function decodeEscaping(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes.length);
  let count = 0;
  for (let offset = 0; offset < bytes.length; ) {
    const point = codePointAt(bytes, offset);
    if (point === undefined) {
      units[count++] = ESCAPE_BASE + (bytes[offset++] ?? 0);
      continue;
    }
    if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10);
    units[count++] = point > 0xffff ? 0xdc00 + (point & 0x3ff) : point;
    offset += utf8Length(point);
  }
  let text = '';
  for (let start = 0; start < count; start += UNITS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(start, Math.min(start + UNITS_PER_CALL, count)));
  }
  return text;
}

/** The code point whose well-formed UTF-8 sequence starts at `offset`, if one does. */
function codePointAt(bytes: Uint8Array, offset: number): number | undefined {
  const first = bytes[offset] ?? 0;
  if (first < 0x80) return first;
  const length = Math.clz32(~first << 24);
  if (length < 2 || length > 4) return undefined;
  let point = first & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const next = bytes[offset + index] ?? 0;
    if (next >> 6 !== 0b10) return undefined;
    point = (point << 6) | (next & 0x3f);
  }
  return isScalar(point) && utf8Length(point) === length ? point : undefined;
}

function isScalar(point: number): boolean {
  return point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
}

function utf8Length(point: number): number {
  if (point < 0x800) return point < 0x80 ? 1 : 2;
  return point < 0x10000 ? 3 : 4;
}

function encodeEscaped(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  for (const character of text) {
    const point = character.codePointAt(0) ?? 0;
    if (point >= ESCAPE_BASE + 0x80 && point <= ESCAPE_BASE + 0xff) bytes[length++] = point - ESCAPE_BASE;
    else if (isScalar(point)) length += writeCodePoint(point, bytes, length);
    else throw new SshwireError('malformed', 'the text holds a lone surrogate');
  }
  return bytes.slice(0, length);
}

/** Returns how many bytes it wrote. */
function writeCodePoint(point: number, bytes: Uint8Array, offset: number): number {
  const length = utf8Length(point);
  const lengthBits = length === 1 ? 0 : 0xff00 >> length;
  bytes[offset] = lengthBits | (point >> (6 * (length - 1)));
  for (let index = 1; index < length; index++) {
    bytes[offset + index] = 0x80 | ((point >> (6 * (length - 1 - index))) & 0x3f);
  }
  return length;
}
