import { unescapeWhile } from './escapes.js';

/** With no separator left, only the cipher tells where the IV ends and the base64 begins. */
const PEM_HEADERS = /^(Proc-Type:\s*4,ENCRYPTED)\s*(DEK-Info:\s*(?:AES[\w-]*,[0-9A-F]{32}|[\w-]+,[0-9A-F]{16}))(.*)$/is;

/** How a public key blob and an ssh.com private key start in base64. */
const RFC4716_BODY = /AAAA[B-Q]|P2\/56w/;
const RFC4716_TAG = /(?=(?:Subject|Comment|\bx-[\w-]{1,62}):)/i;

/** The lines between two markers as their writer made them, whatever has happened to their layout since. */
export function restoreLines(between: string): string[] {
  const [onMarkerLine = '', ...below] = unescapeWhile(/^\s*\\/, between).split(/\r\n?|\n/);
  if (onMarkerLine.trim() !== '') return unflatten([onMarkerLine, ...below].join(' ').trim());
  const lines = below.map((line) => line.trimEnd()).filter((line) => line !== '');
  // A continuation line's own leading blanks are part of the header, so only the block's indentation goes.
  const indentation = /^\s*/.exec(lines[0] ?? '')?.[0] ?? '';
  return lines.map((line) => (line.startsWith(indentation) ? line.slice(indentation.length) : line));
}

function unflatten(text: string): string[] {
  if (!text.includes(':')) return [text];
  const pem = PEM_HEADERS.exec(text);
  if (pem) return pem.slice(1);
  const lastHeaderSign = Math.max(text.lastIndexOf(':'), text.lastIndexOf('"'));
  const bodyStart = lastHeaderSign + Math.max(0, text.slice(lastHeaderSign).search(RFC4716_BODY));
  const headers = text.slice(0, bodyStart).replaceAll('\\ ', '').split(RFC4716_TAG);
  return [...headers.map((header) => header.trim()), text.slice(bodyStart)];
}
