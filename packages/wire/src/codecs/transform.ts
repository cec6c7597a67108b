import { requireCodec } from '../arguments.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';
import { quoteName } from '../printable.js';
import type { Reader } from '../reader.js';

/** The same bytes as another type. A `SshwireError` thrown by either function gains the field's place. */
export function transform<Raw, T>(codec: Codec<Raw>, fromRaw: (raw: Raw) => T, toRaw: (value: T) => Raw): Codec<T> {
  requireCodec(codec);
  const read = (reader: Reader): T => fromRaw(codec.read(reader));
  return {
    read: (reader) => reader.atomically(read),
    write: (writer, value) => codec.write(writer, toRaw(value)),
  };
}

/** The same layout with a rule that holds in both directions: `check` throws a `SshwireError` to refuse a value. */
export function checked<T>(codec: Codec<T>, check: (value: T) => void): Codec<T> {
  const pass = (value: T): T => {
    check(value);
    return value;
  };
  return transform(codec, pass, pass);
}

/** The same bytes, read as a copy that later changes to the input cannot reach. It fails where `codec` does. */
export function owned(codec: Codec<Uint8Array>): Codec<Uint8Array> {
  return { read: (reader) => codec.read(reader).slice(), write: (writer, bytes) => codec.write(writer, bytes) };
}

/** Names for the values of a codec, as in `enumerated(uint32, { user: 1, host: 2 })`. Any other is `malformed`. */
export function enumerated<Raw, Name extends string>(
  codec: Codec<Raw>,
  values: Readonly<Record<Name, Raw>>,
): Codec<Name>;
export function enumerated<Raw>(codec: Codec<Raw>, values: Readonly<Record<string, Raw>>): Codec<string> {
  const rawByName = new Map(Object.entries(values));
  const nameByRaw = new Map(Object.entries(values).map(([name, raw]) => [raw, name]));
  return transform(
    codec,
    (raw) => lookUp(nameByRaw, raw),
    (name) => lookUp(rawByName, name),
  );
}

function lookUp<Key, Value>(table: ReadonlyMap<Key, Value>, key: Key): Value {
  const value = table.get(key);
  if (value !== undefined) return value;
  throw notAmong([...table.keys()], key);
}

export function notAmong(known: readonly unknown[], found: unknown): SshwireError {
  return new SshwireError('malformed', `expected ${known.join(' or ')}, not ${quoteName(found)}`);
}
