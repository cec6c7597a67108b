import { SshwireError } from '@sshwire/wire';
import { decodeBase64 } from '../base64.js';
import { type Block, HEADER_NAME, type Header, LABEL } from '../envelopes/block.js';
import type { TextInput } from '../input.js';
import { requireMatch } from '../single-line.js';
import { readExactly } from './exactly.js';

/**
 * The inverse of `formatPem`: one block with any label, and nothing around it. Every header stays in `headers`. It repairs
 * nothing, though lines may have any width and end in blanks or CRLF. A missing end is `truncated`, and other faults `malformed`.
 */
export function parsePem(input: TextInput): Block {
  return readExactly(input, 'readEnvelope', ([first = '', ...lines]) => {
    const label = /^-----BEGIN (.*)-----$/.exec(first)?.[1] ?? '';
    if (!LABEL.test(label)) throw new SshwireError('malformed', 'PEM must start with a line -----BEGIN LABEL-----');
    const end = lines.findIndex((line) => line.includes('-----END '));
    if (end < 0) throw new SshwireError('truncated', `the text is cut short: BEGIN ${label} has no END line`);
    if (lines[end] !== `-----END ${label}-----`) throw faultAt(end, `expected -----END ${label}-----`);
    if (end < lines.length - 1) throw faultAt(end + 1, 'text follows the END line');
    const bodyStart = lines[0]?.includes(':') ? lines.indexOf('') + 1 : 0;
    const body = lines.slice(bodyStart, end);
    const stray = body.findIndex((line) => !/^[A-Za-z0-9+/=]+$/.test(line));
    if (stray >= 0) throw faultAt(bodyStart + stray, 'expected base64 alone, with a blank line only after headers');
    const headers = lines.slice(0, bodyStart).filter(Boolean).map(readHeader);
    return { format: 'pem', label, headers, body: decodeBase64(body.join('')) };
  });
}

function readHeader(line: string): Header {
  const [, name = '', value = ''] = /^([^:]*): ?(.*)$/s.exec(line) ?? [];
  return { name: requireMatch(HEADER_NAME, name, 'a header name'), value };
}

/** `index` counts from the line after BEGIN. */
function faultAt(index: number, reason: string): SshwireError {
  return new SshwireError('malformed', reason, { line: index + 2 });
}
