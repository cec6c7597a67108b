// The marker lines and headers of a block.
import { MARKER } from '../patterns.js';
import { rewriteLines, rewriteSpans } from './rewrite.js';

const DASH = /[\u2010-\u2015\u2212]/g;
/** A key's type, or a header other than the comment. */
const WORDS_WITH_DASHES =
  /^(?:Proc|DEK|PuTTY|Encryption|Public|Private|Key|Argon2)\b[^\s:]{0,32}:.*|(?<!\S)\S{1,64}(?=\s{1,8}AAAA)/g;
const ANY_MARKER =
  /(?:[-\u2010-\u2015\u2212]{1,8}[ \u00a0]?|^)(BEGIN|END)\s{1,8}((?:[A-Zd0-9]{1,16}\s{1,8}){1,4}?(?:KEY|SIGNATURE))(?:[ \u00a0]?[-\u2010-\u2015\u2212]{1,8}|$)/gm;
const FLATTENED =
  /(?<=-{4}[- ]BEGIN [A-Z0-9 .#]{1,64}(?:-----| ----))(?=[^\S\r\n]{0,64}[^\s\\])(.*?)(?=-{4}[- ](BEGIN|END) |$)/gs;

/** With no separator left, only the cipher tells where the IV ends and the base64 begins. */
const PEM_HEADERS =
  /Proc-Type:\s*4,\s*ENCRYPTED\s*DEK-Info:\s*(AES[\w-]{0,16},\s*[0-9A-F]{32}|[\w-]{1,16},\s*[0-9A-F]{16})(?=(\s*?[\r\n])?)/gi;
/** How a public key blob and an ssh.com private key start in base64. */
const RFC4716_BODY = /AAAA[B-Q]|P2\/56w/;
const RFC4716_TAG = /(?=(?:Subject|Comment|\bx-[\w-]{1,62}):)/i;

export function restoreDashes(text: string): string {
  return rewriteLines(text, (line) => ({ text: line.replace(WORDS_WITH_DASHES, (words) => words.replace(DASH, '-')) }));
}

export function restoreMarkers(text: string): string {
  return rewriteSpans(text, ANY_MARKER, (marker, edge, words) => {
    if (MARKER.exec(marker)?.[0] === marker) return marker;
    // sshpk labels Ed25519 EdDSA, around SEC 1.
    const title = `${edge} ${words.replace(/\s+/g, ' ').replace('EdDSA', 'EC')}`;
    return words.startsWith('SSH2') ? `---- ${title} ----` : `-----${title}-----`;
  });
}

/** For a block whose line breaks became spaces, or nothing. */
export function unflattenBlocks(text: string): string {
  return rewriteSpans(text, FLATTENED, (between, _, closing) =>
    closing === 'END' ? `\n${linesOf(between.replace(/[\r\n]/g, ' ').trim()).join('\n')}\n` : between,
  );
}

export function joinPemHeaders(text: string): string {
  return rewriteSpans(text, PEM_HEADERS, (headers, info, ending) =>
    ending && !/[:,]\s*[\r\n]|ENCRYPTED *D/.test(headers)
      ? headers
      : `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${info.replace(/\s/g, '')}\n`,
  );
}

function linesOf(text: string): string[] {
  if (!text.includes(':')) return [text];
  if (/^Proc-Type:/i.test(text)) return [text];
  const lastHeaderSign = Math.max(text.lastIndexOf(':'), text.lastIndexOf('"'));
  const bodyStart = lastHeaderSign + Math.max(0, text.slice(lastHeaderSign).search(RFC4716_BODY));
  const headers = text.slice(0, bodyStart).replaceAll('\\ ', '').split(RFC4716_TAG);
  return [...headers.map((header) => header.trim()), text.slice(bodyStart)];
}
