import { type ErrorCode, SshwireError } from './error.js';

/** Whether a value is a `Uint8Array`, also one from another realm such as a test sandbox. Never fails. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || Object.prototype.toString.call(value) === '[object Uint8Array]';
}

/** A view of the same memory that passes `instanceof Uint8Array` here, as some libraries demand. Never fails. */
export function inThisRealm(bytes: Uint8Array): Uint8Array {
  return isForeign(bytes) ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length) : bytes;
}

function isForeign(value: unknown): boolean {
  return !(value instanceof Uint8Array) && isBytes(value);
}

export function wrongType(expected: string, value: unknown): SshwireError {
  return new SshwireError('malformed', `expected ${expected}, not ${value === null ? 'null' : typeof value}`);
}

/** Throws `malformed`, with the conversion to write, for anything but a `Uint8Array`. */
export function requireBytes(value: Uint8Array, expected = 'a Uint8Array', code: ErrorCode = 'malformed'): void {
  if (isBytes(value)) return;
  requireAwaited(value, expected);
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  const cure = kind === 'String' ? 'TextEncoder().encode' : kind === 'ArrayBuffer' && 'Uint8Array';
  throw new SshwireError(code, `expected ${expected}, not ${kind}${cure ? `; write new ${cure}(value)` : ''}`);
}

export function requireCodec(codec: { readonly read?: unknown; readonly write?: unknown }): void {
  if (codec?.read || codec?.write) return;
  const cure = typeof codec === 'function' ? '; call it, as in mqttString()' : '';
  throw new SshwireError('invalid-argument', `expected a codec, not ${typeof codec}${cure}`);
}

export function requireString(value: string): void {
  if (typeof value !== 'string') throw wrongType('a string', value);
}

export function requireArray(value: readonly unknown[]): void {
  if (!Array.isArray(value)) throw wrongType('an array', value);
}

export function requireObject(value: object): void {
  if (typeof value !== 'object' || value === null) throw wrongType('an object', value);
}

export function requireInRange(value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  if (typeof value !== 'number') throw wrongType('a number', value);
  throw new SshwireError('malformed', `${value} is not a whole number from ${min} to ${max}`);
}

/** Returns a function's options. A bare value or a Promise in their place would be ignored, so it is `invalid-argument`. */
export function requireOptions<T extends object>(options: T): T {
  requireAwaited(options, 'the options');
  if (typeof options === 'object' && options !== null) return options;
  throw new SshwireError('invalid-argument', 'the options must be an object');
}

export function requireAwaited(value: unknown, what: string): void {
  if (typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function')
    throw new SshwireError('invalid-argument', `a Promise was given as ${what}; await it first`);
}
