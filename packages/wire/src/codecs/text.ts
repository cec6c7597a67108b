import { requireArray } from '../arguments.js';
import { decodeText, encodeText } from '../bytes/text.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';
import { rest } from './binary.js';
import { checked, notAmong, transform } from './transform.js';

const bareText: Codec<string> = {
  read: (reader) => reader.readText(reader.remaining),
  write: (writer, text) => writer.writeText(text),
};

/** A `string` as text, whatever it holds: a NUL stays, and a byte that is not UTF-8 becomes one of U+DC80…U+DCFF. */
export const anyText: Codec<string> = {
  read: (reader) => reader.readText(reader.readLength()),
  write: (writer, text) => writer.writePrefixed(bareText, text),
};

/** RFC 4251 §5 `string` that holds UTF-8. Ill-formed bytes and lone surrogates are `malformed`; U+FEFF is data. */
export const utf8: Codec<string> = /* @__PURE__ */ checked(anyText, (text) => {
  if (typeof text === 'string' && !text.isWellFormed())
    throw new SshwireError('malformed', 'the text is not valid UTF-8');
});

/**
 * A `string` as OpenSSH reads names and comments. Bytes that are not UTF-8 become U+DC80…U+DCFF and are written back
 * unchanged. A NUL as the last byte is dropped; any other NUL is `malformed`, as C would see a shorter text.
 */
export const sshText: Codec<string> = {
  read(reader) {
    const { offset } = reader;
    const text = reader.readText(reader.readLength());
    const nul = text.indexOf('\0');
    if (nul < 0) return text;
    if (nul === text.length - 1) return text.slice(0, nul);
    reader.offset = offset;
    throw holdsNul().at({ offset });
  },
  write: (writer, text) => writer.writePrefixed(bareText, withoutNul(text)),
};

/** `sshText`, but quicker for the texts that `likely` lists: they are recognised, and need no decoding. */
export function likelyText(likely: readonly string[]): Codec<string> {
  const known = likely.map((text) => ({ text, bytes: encodeText(text) }));
  return {
    read(reader) {
      const { offset } = reader;
      const length = reader.readLength();
      for (const { text, bytes } of known) if (bytes.length === length && reader.skip(bytes)) return text;
      reader.offset = offset;
      return sshText.read(reader);
    },
    write: sshText.write,
  };
}

/** Text that ends at a NUL, with no length prefix. No NUL is `truncated`; writing text with a NUL is `malformed`. */
export const cstring: Codec<string> = {
  read(reader) {
    const length = reader.peek(rest).indexOf(0);
    if (length < 0) throw new SshwireError('truncated', 'the text has no closing NUL', { offset: reader.offset });
    return decodeText(reader.readBytes(length + 1).subarray(0, length));
  },
  write(writer, text) {
    writer.writeText(withoutNul(text));
    writer.writeByte(0);
  },
};

/** RFC 4251 §5 `name-list`. A name that is empty, is not ASCII, or holds a comma or NUL is `malformed`. */
export const nameList: Codec<readonly string[]> = /* @__PURE__ */ transform(
  anyText,
  (text) => (text === '' ? [] : requireNames(text.split(','))),
  (names) => requireNames(names).join(','),
);

/** A `string` from a fixed set, typed as their union. Any other is `malformed`. */
export function label<const Name extends string>(names: readonly Name[]): Codec<Name>;
export function label(names: readonly string[]): Codec<string> {
  return checked(likelyText(names.filter((name) => /^[ -~]*$/.test(name))), (name) => {
    if (!names.includes(name)) throw notAmong(names, name);
  });
}

function withoutNul(text: string): string {
  if (typeof text === 'string' && text.includes('\0')) throw holdsNul();
  return text;
}

function holdsNul(): SshwireError {
  return new SshwireError('malformed', 'the text holds a NUL');
}

function requireNames(names: readonly string[]): readonly string[] {
  requireArray(names);
  for (const name of names) {
    if (typeof name !== 'string' || name === '' || /[,\0\P{ASCII}]/u.test(name)) {
      throw new SshwireError('malformed', 'a name-list holds only non-empty ASCII names without commas');
    }
  }
  return names;
}
