import { SshwireError } from '@sshwire/wire';
import { fromHex, toHex } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import { base64Lines, decodeBase64 } from '../base64.js';
import { requireMatch, requireSingleLine } from '../single-line.js';

/** How an encrypted PPK v3 file derives its keys. */
export interface PpkKeyDerivation {
  /** `Argon2id`, `Argon2i` or `Argon2d`. */
  readonly name: string;
  /** In KiB. */
  readonly memory: number;
  readonly passes: number;
  readonly parallelism: number;
  readonly salt: Uint8Array;
}

/** The fields of a PuTTY key file, neither decrypted nor checked against their MAC. */
export interface Ppk {
  readonly format: 'ppk';
  readonly version: 2 | 3;
  readonly algorithm: string;
  readonly encryption: string;
  readonly comment: string;
  readonly publicBlob: Uint8Array;
  readonly keyDerivation?: PpkKeyDerivation | undefined;
  readonly privateBlob: Uint8Array;
  readonly mac: Uint8Array;
}

const WIDTH = 64;
const WORD = /^[!-~]{1,128}$/;

/**
 * Reads the text from the first field's name to the MAC. Fields are found by their names rather than by lines, so what
 * stands between them does not matter: any line ending, indentation, a space or nothing. A missing field or line is
 * `truncated`, a damaged one `malformed`, and version 1 `unsupported`.
 */
export function parsePpk(text: string): Ppk {
  const [head, afterHead] = splitAt(text, 'Comment');
  const [title, encryption] = splitAt(head, 'Encryption');
  const [comment, afterComment] = splitAt(afterHead, 'Public-Lines', afterHead.lastIndexOf('Public-Lines:'));
  const [beforePrivate, afterPublic] = splitAt(afterComment, 'Private-Lines');
  const [privateLines, mac] = splitAt(afterPublic, 'Private-MAC');
  const [publicLines = '', derivation] = beforePrivate.split('Key-Derivation:');
  const [, version, algorithm = ''] = /^PuTTY-User-Key-File-(\d+):(.*)$/s.exec(title) ?? [];
  if (version !== '2' && version !== '3') {
    throw new SshwireError('unsupported', `PPK version ${quoteName(version)} is not supported, only 2 and 3`);
  }
  return {
    format: 'ppk',
    version: version === '2' ? 2 : 3,
    algorithm: requireMatch(WORD, algorithm.trim(), 'the PPK algorithm'),
    encryption: requireMatch(WORD, encryption.trim(), 'the PPK encryption'),
    comment: exactComment(comment, encryption.slice(encryption.trimEnd().length)),
    publicBlob: readCountedLines(publicLines),
    keyDerivation: derivation === undefined ? undefined : readKeyDerivation(derivation),
    privateBlob: readCountedLines(privateLines),
    mac: fromHex(/^[0-9a-f]*/i.exec(mac.trim())?.[0] ?? ''),
  };
}

/** The file's text, with LF line endings. A line break in any value is `malformed`. */
export function formatPpk(ppk: Omit<Ppk, 'format'>): string {
  const lines = [
    `PuTTY-User-Key-File-${ppk.version}: ${requireMatch(WORD, ppk.algorithm, 'the PPK algorithm')}`,
    `Encryption: ${requireMatch(WORD, ppk.encryption, 'the PPK encryption')}`,
    `Comment: ${requireSingleLine(ppk.comment, 'the comment')}`,
    ...formatCountedLines('Public-Lines', ppk.publicBlob),
    ...(ppk.keyDerivation ? formatKeyDerivation(ppk.keyDerivation) : []),
    ...formatCountedLines('Private-Lines', ppk.privateBlob),
    `Private-MAC: ${toHex(ppk.mac)}`,
  ];
  return `${lines.join('\n')}\n`;
}

function splitAt(text: string, name: string, index = text.indexOf(`${name}:`)): [before: string, after: string] {
  if (index < 0) throw new SshwireError('truncated', `the PPK file has no ${name} line; copy the whole file again`);
  return [text.slice(0, index), text.slice(index + name.length + 1)];
}

/** The MAC covers the comment's own blanks, so only the separator that ends the field before it is taken off. */
function exactComment(field: string, separator: string): string {
  const value = field.endsWith(separator) ? field.slice(0, field.length - separator.length) : field.trimEnd();
  return value.replace(/^\s/, '').replace(/[\r\n].*/s, '');
}

function readCountedLines(field: string): Uint8Array {
  const [first = '', ...lines] = field.trim().split(/\s+/);
  // Where newlines were removed, the count's digits are what exceeds whole groups of four.
  const digits = /^\d+$/.test(first) ? first.length : (first + lines.join('')).length % 4;
  const count = Number(first.slice(0, digits));
  const data = first.slice(digits) + lines.join('');
  if (count !== lines.length && count !== Math.ceil(data.length / WIDTH)) {
    throw new SshwireError(
      'truncated',
      'the PPK file has another number of lines than it says; copy the whole file again',
    );
  }
  return decodeBase64(data);
}

function formatCountedLines(name: string, blob: Uint8Array): string[] {
  const lines = base64Lines(blob, WIDTH);
  return [`${name}: ${lines.length}`, ...lines];
}

function readKeyDerivation(text: string): PpkKeyDerivation {
  const [name, afterName] = splitAt(text, 'Argon2-Memory');
  const [memory, afterMemory] = splitAt(afterName, 'Argon2-Passes');
  const [passes, afterPasses] = splitAt(afterMemory, 'Argon2-Parallelism');
  const [parallelism, salt] = splitAt(afterPasses, 'Argon2-Salt');
  const count = (field: string): number => Number(requireMatch(/^\d{1,10}$/, field.trim(), 'an Argon2 cost'));
  return {
    name: requireMatch(WORD, name.trim(), 'the key derivation'),
    memory: count(memory),
    passes: count(passes),
    parallelism: count(parallelism),
    salt: fromHex(salt.trim()),
  };
}

function formatKeyDerivation({ name, memory, passes, parallelism, salt }: PpkKeyDerivation): string[] {
  return [
    `Key-Derivation: ${requireMatch(WORD, name, 'the key derivation')}`,
    `Argon2-Memory: ${memory}`,
    `Argon2-Passes: ${passes}`,
    `Argon2-Parallelism: ${parallelism}`,
    `Argon2-Salt: ${toHex(salt)}`,
  ];
}
