// The comma-separated options that authorized_keys and allowed_signers share.
import { requireSingleLine } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';

export interface RawOption {
  /** In lower case. */
  readonly name: string;
  readonly value: string | undefined;
}

export function* readOptions(text: string): Generator<RawOption> {
  const namePattern = /[^=,]*/y;
  for (let position = 0; position < text.length; position++) {
    namePattern.lastIndex = position;
    const name = namePattern.exec(text)?.[0] ?? '';
    if (/[^\w-]/.test(name)) throw unknownOption(name);
    position += name.length;
    let value: string | undefined;
    if (text[position] === '=') [value, position] = readQuoted(text, position + 1, name);
    if (position < text.length && text[position] !== ',')
      throw malformedOption(name, 'must be followed by a comma or a space');
    if (name !== '' || value !== undefined) yield { name: name.toLowerCase(), value };
  }
}

/** `\"` is the only escape; any other backslash is itself. */
function readQuoted(text: string, start: number, name: string): [value: string, end: number] {
  if (text[start] !== '"') throw malformedOption(name, 'needs its value in double quotes');
  let end = text.indexOf('"', start + 1);
  while (end > 0 && text[end - 1] === '\\') end = text.indexOf('"', end + 1);
  if (end < 0) throw malformedOption(name, 'has no closing quote');
  return [text.slice(start + 1, end).replaceAll('\\"', '"'), end + 1];
}

export function formatOption(name: string, value: string): string {
  requireSingleLine(value, `the option ${name}`);
  if (value.endsWith('\\'))
    throw malformedOption(name, 'cannot end in a backslash, which would escape its closing quote');
  return `${name}="${value.replaceAll('"', '\\"')}"`;
}

export function formatList(items: readonly string[], what: string): string {
  if (
    Array.isArray(items) &&
    items.length > 0 &&
    items.every((item) => typeof item === 'string' && /^[^,]+$/.test(item))
  ) {
    return items.join(',');
  }
  throw new SshwireError('malformed', `${what} must be a list of one or more items, none empty or with a comma`);
}

export function unknownOption(name: string): SshwireError {
  return new SshwireError(
    'malformed',
    `${quoteName(name)} is neither a key type nor an option that OpenSSH knows in this form`,
  );
}

export function malformedOption(name: string, fault: string): SshwireError {
  return new SshwireError('malformed', `the option ${quoteName(name)} ${fault}`);
}
