import { SshwireError } from '@sshwire/wire';
import { decodeText, equalBytes } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { encodeBase64 } from './base64.js';
import { type KeyLine, parseKeyLine } from './envelopes/key-line.js';
import { type TextInput, utf16EncodingOf } from './input.js';
import type { Envelope } from './read/found.js';

type Cause = readonly [pattern: RegExp, reason: string];

const BOM: Cause = [/^\ufeff/, 'it starts with a byte-order mark'];
const ESCAPED: Cause = [/\\n/, 'its line breaks are written as \\n'];
const FLATTENED: Cause = [/BEGIN [A-Z0-9 ]{1,64}-----[^\r\n]{0,8}[^\s]/, 'its line breaks are lost'];
const CR: Cause = [/\r(?!\n)/, 'its lines end in CR'];
const CRLF: Cause = [/\r\n/, 'its lines end in CRLF'];
const QUOTED: Cause = [/["'](?:-----|ssh-|ecdsa-|sk-)/, 'it is in quotes'];
const INDENTED: Cause = [/^[ \t]{1,64}-----/m, 'it is indented'];
const NO_BREAK_SPACE: Cause = [/[\u00a0\u2007\u202f]|\udca0/u, 'it has no-break spaces'];
const TRAILING_BLANKS: Cause = [/-----[ \t]/, 'its lines end in blanks'];
const TEXT_ABOVE: Cause = [/^(?!-----BEGIN)/, 'something stands before its BEGIN line'];
const NO_FINAL_NEWLINE: Cause = [/-----$/, 'it has no final newline'];
const BLANK_LINE: Cause = [/\n[ \t]{0,64}\r?\n/, 'it has a blank line inside'];

const CHANGED = 'its base64 is not as it was written';
/** OpenSSL reads PKCS#8 under each of these. */
const ANY_PRIVATE_LABEL = /-----BEGIN ((?:RSA |EC |DSA )?PRIVATE KEY)-----/;

const IN_ANY_BLOCK = [ESCAPED, FLATTENED, CR, QUOTED, INDENTED, NO_BREAK_SPACE];

/**
 * Why OpenSSH would refuse the layout of a file whose one envelope we could read, if it would. It judges key lines and
 * PEM-style blocks; that OpenSSH does not read other formats at all is for the caller to say. Never fails.
 */
export function openSshObjection(input: TextInput, envelope: Envelope): string | undefined {
  if (typeof input !== 'string' && utf16EncodingOf(input)) return 'it is in UTF-16';
  const text = typeof input === 'string' ? input : decodeText(input);
  const because = (causes: readonly Cause[], otherwise: string): string =>
    causes.find(([pattern]) => pattern.test(text))?.[1] ?? otherwise;
  if (envelope.format === 'line') {
    return isPlainLine(text, envelope)
      ? undefined
      : because(
          [BOM, QUOTED, ESCAPED, NO_BREAK_SPACE, CR],
          hasBase64(text, envelope.body) ? 'the key is not alone on one line' : CHANGED,
        );
  }
  if (envelope.format !== 'pem') return undefined;
  const { label } = envelope;
  if (!hasBase64(text, envelope.body)) return because(IN_ANY_BLOCK, CHANGED);
  if (!text.includes(`BEGIN ${label}-----`) && label !== 'PRIVATE KEY')
    return because(IN_ANY_BLOCK, 'its BEGIN line is wrong');
  if (label === 'OPENSSH PRIVATE KEY' || label === 'SSH SIGNATURE') {
    if (isOpenSshArmour(text, label)) return undefined;
    return because(
      [BOM, ...IN_ANY_BLOCK, CRLF, TRAILING_BLANKS, TEXT_ABOVE, NO_FINAL_NEWLINE],
      'its layout has changed',
    );
  }
  return isOpenSslArmour(text, label === 'PRIVATE KEY' ? (ANY_PRIVATE_LABEL.exec(text)?.[1] ?? label) : label)
    ? undefined
    : because([...IN_ANY_BLOCK, BLANK_LINE], 'its lines are not 64 characters wide');
}

function hasBase64(text: string, body: Uint8Array): boolean {
  return text.replace(/\s+/g, '').includes(encodeBase64(body));
}

function isPlainLine(text: string, { body }: KeyLine): boolean {
  return text.split('\n').some((line) => {
    const strict = /^[ \t]*[\w@.+-]+[ \t]+AAAA/.test(line) && attempt(() => parseKeyLine(line.trimStart()));
    return strict && !(strict instanceof SshwireError) && equalBytes(strict.body, body);
  });
}

/** BEGIN at the first byte. A key also needs bare LFs after both markers; a signature may have CRLF since 9.5. */
function isOpenSshArmour(text: string, label: string): boolean {
  const [afterBegin, afterEnd] = label === 'SSH SIGNATURE' ? ['\\r?\\n', ''] : ['\\n', '\\n'];
  return new RegExp(
    `^-----BEGIN ${label}-----${afterBegin}[\\w+/= \\t\\r\\n]*\\n-----END ${label}-----${afterEnd}`,
  ).test(text);
}

/** OpenSSH hands these to OpenSSL, which wants no blank line in the base64 and, after headers, lines of exactly 64. */
function isOpenSslArmour(text: string, label: string): boolean {
  const lines = text
    .replace(/^\ufeff/, '')
    .split('\n')
    .map((line) => (/[^ -~\t\r]/.test(line) ? line : line.trimEnd()));
  const [begin, end] = [lines.indexOf(`-----BEGIN ${label}-----`), lines.indexOf(`-----END ${label}-----`)];
  if (begin < 0 || end < begin) return false;
  const inside = lines.slice(begin + 1, end);
  const hasHeaders = inside[0]?.includes(':') || inside[0] === '';
  const body = hasHeaders ? inside.slice(inside.indexOf('') + 1) : inside;
  return body.every(
    (line, index) =>
      /^[\w+/= \t]+$/.test(line) &&
      (!hasHeaders || line.length === 64 || (line.length < 64 && index === body.length - 1)),
  );
}
