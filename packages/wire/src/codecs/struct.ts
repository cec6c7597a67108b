import { requireCodec, requireObject } from '../arguments.js';
import type { Codec, Infer } from '../codec.js';
import { SshwireError } from '../error.js';
import { quoteName } from '../printable.js';
import type { Reader } from '../reader.js';

type StructOf<Fields> = { readonly [Name in keyof Fields]: Infer<Fields[Name]> };

type VariantOf<Cases> = { [Tag in keyof Cases]: { readonly type: Tag } & Infer<Cases[Tag]> }[keyof Cases];

/**
 * Named fields, one after another in the order given. An error in a field gains its path. A name such as `1` is
 * `invalid-argument`, as JavaScript would move it to the front.
 */
export function struct<Fields extends Record<string, Codec<unknown>>>(fields: Fields): Codec<StructOf<Fields>>;
export function struct(fields: Record<string, Codec<unknown>>): Codec<Record<string, unknown>> {
  return fieldsInto(() => ({}), fields);
}

/** A `struct` whose values also have a `type`, which takes no bytes. It fails as `struct` does. */
export function tagged<const Type extends string, Fields extends Record<string, Codec<unknown>>>(
  type: Type,
  fields: Fields,
): Codec<{ readonly type: Type } & StructOf<Fields>>;
export function tagged(type: string, fields: Record<string, Codec<unknown>>): Codec<Record<string, unknown>> {
  return fieldsInto(() => ({ type }), fields);
}

function fieldsInto(
  create: () => Record<string, unknown>,
  fields: Record<string, Codec<unknown>>,
): Codec<Record<string, unknown>> {
  requireObject(fields);
  const entries = Object.entries(fields).map(([name, codec]) => ({ name, codec }));
  for (const { codec } of entries) requireCodec(codec);
  if (entries.some(({ name }) => /^\d+$/.test(name))) {
    throw new SshwireError('invalid-argument', 'a field cannot be named by a number');
  }
  function read(reader: Reader): Record<string, unknown> {
    const value = create();
    for (const { name, codec } of entries) value[name] = reader.readField(name, codec);
    return value;
  }
  return {
    read: (reader) => reader.atomically(read),
    write(writer, value) {
      requireObject(value);
      for (const { name, codec } of entries) writer.writeField(name, codec, value[name]);
    },
  };
}

/** A tag, then the fields that it selects, as one object whose `type` is the tag. An unlisted tag is `unsupported`. */
export function variant<Tag extends string | number, Cases extends Partial<Record<Tag, Codec<object>>>>(
  tag: Codec<Tag>,
  cases: Cases,
): Codec<VariantOf<Cases>>;
export function variant(
  tag: Codec<string | number>,
  cases: Readonly<Record<string, Codec<object>>>,
): Codec<{ readonly type: string | number }> {
  for (const codec of [tag, ...Object.values(cases ?? {})]) if (codec !== undefined) requireCodec(codec);
  function select(type: string | number): Codec<object> {
    const codec = Object.hasOwn(cases, type) ? cases[type] : undefined;
    if (!codec) throw new SshwireError('unsupported', `the type ${quoteName(type)} is not supported`, { path: 'type' });
    return codec;
  }
  return {
    read: (reader) =>
      reader.atomically(() => {
        const type = reader.readField('type', tag);
        return { type, ...select(type).read(reader) };
      }),
    write(writer, value) {
      requireObject(value);
      writer.writeField('type', tag, value.type);
      select(value.type).write(writer, value);
    },
  };
}
