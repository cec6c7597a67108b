import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { base64Lines, decodeOwned } from '../base64.js';
import { requireMatch, requireSingleLine } from '../single-line.js';

export interface Header {
  readonly name: string;
  /** With continuation lines joined, and any quotes kept. */
  readonly value: string;
}

/** Bytes under a label such as `PUBLIC KEY`. A binary file gets the label that it would have as text. */
export interface Block {
  readonly format: 'pem' | 'rfc4716' | 'binary';
  readonly label: string;
  /** Every header that is not in `comment`, in order. */
  readonly headers: readonly Header[];
  /** The `Comment` header, without its quotes. */
  readonly comment?: string | undefined;
  readonly body: Uint8Array;
}

export const LABEL: RegExp = /^[A-Z0-9][A-Z0-9 .#]{0,63}$/;
export const HEADER_NAME: RegExp = /^[!-9;-~]{1,64}$/;
const RFC4716_WIDTH = 70;
const RFC4716_MAX_LINE_BYTES = 72;
const RFC4716_MAX_VALUE_BYTES = 1024;

/** Reads the lines between two markers: headers, then base64 from the first line without a colon. */
export function readBlock(format: Block['format'], label: string, lines: readonly string[]): Block {
  const headers: Header[] = [];
  let index = 0;
  while (lines[index]?.includes(':')) {
    const parts: string[] = [];
    while (lines[index]?.endsWith('\\')) parts.push(lines[index++]?.slice(0, -1) ?? '');
    const header = parts.join('') + (lines[index++] ?? '');
    const colon = header.indexOf(':');
    headers.push({ name: header.slice(0, colon).trim(), value: header.slice(colon + 1).trim() });
  }
  const comment = headers.find(({ name }) => name.toLowerCase() === 'comment');
  return {
    format,
    label,
    headers: headers.filter((header) => header !== comment),
    comment: comment?.value.replace(/^"(.*)"$/s, '$1') || undefined,
    body: decodeOwned(lines.slice(index).join(''), !/PUBLIC KEY$|SIGNATURE$/.test(label)),
  };
}

/** PEM text that ends in a newline, 64 wide unless told. A label or header that would break its line is `malformed`. */
export function formatPem(
  { label, headers = [], body }: Pick<Block, 'label' | 'body'> & Partial<Pick<Block, 'headers'>>,
  width = 64,
): string {
  requireMatch(LABEL, label, 'the label');
  const headerLines = headers.length > 0 ? [...headers.map(formatHeader), ''] : [];
  return [`-----BEGIN ${label}-----`, ...headerLines, ...base64Lines(body, width), `-----END ${label}-----\n`].join(
    '\n',
  );
}

/**
 * RFC 4716 text that ends in a newline. A header that would break its line is `malformed`, and one above 1,024 bytes is
 * `limit-exceeded`.
 */
export function formatRfc4716({
  label = 'SSH2 PUBLIC KEY',
  headers = [],
  comment,
  body,
}: Pick<Block, 'body' | 'comment'> & Partial<Pick<Block, 'label' | 'headers'>>): string {
  requireMatch(LABEL, label, 'the label');
  const allHeaders = comment ? [{ name: 'Comment', value: `"${comment}"` }, ...headers] : headers;
  const lines = [...allHeaders.flatMap(foldHeader), ...base64Lines(body, RFC4716_WIDTH)];
  return [`---- BEGIN ${label} ----`, ...lines, `---- END ${label} ----\n`].join('\n');
}

function formatHeader({ name, value }: Header): string {
  requireMatch(HEADER_NAME, name, 'a header name');
  requireSingleLine(value, `the ${name} header`);
  if (value.trimEnd().endsWith('\\'))
    throw new SshwireError('malformed', `the ${name} header cannot end in a backslash`);
  return `${name}: ${value}`;
}

function foldHeader(header: Header): string[] {
  const text = formatHeader(header);
  if (encodeText(header.value).length > RFC4716_MAX_VALUE_BYTES) {
    throw new SshwireError('limit-exceeded', `the ${header.name} header is longer than RFC 4716's 1,024 bytes`);
  }
  const lines: string[] = [];
  let line = '';
  for (const character of text) {
    const longer = line + character;
    // Readers take these for a marker, and ssh-keygen takes ": " on a continuation line for a new header.
    const misleads = /(?:----| END )$/.test(longer) || (lines.length > 0 && longer.endsWith(': '));
    const mustFold = misleads || encodeText(longer).length >= RFC4716_MAX_LINE_BYTES;
    if (mustFold) lines.push(`${line}\\`);
    line = mustFold ? character : longer;
  }
  return [...lines, line];
}
