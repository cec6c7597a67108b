// What is as its writer left it is never given to the undoings: it costs nothing, and its comment stays exact.
import { type Codec, Reader, SshwireError } from '@sshwire/wire';
import { decodeText, startsWith } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import type { KeyLine } from '../envelopes/key-line.js';
import type { TextInput } from '../input.js';
import { cleanKeyLine } from './clean-line.js';
import type { Lines } from './decode/lines.js';
import { keyOf } from './find/key-lines.js';
import { runOnStart } from './find/run-on.js';
import { contentsOfType, type Found } from './found.js';
import { keyLineFields } from './key-line-fields.js';
import { DOUBLED_TYPE } from './patterns.js';

const MAY_BE_MORE_BASE64 = /^\s*(?:[A-Za-z0-9+/]+(?:[\s=]|$)|=|$)/;

const BLOCK =
  /^-{4}[- ]BEGIN [A-Z0-9 ]+-{4,5}\n(?:Proc-Type: 4,ENCRYPTED\nDEK-Info: [\w-]+,\w+\n\n|Comment:(?:.*\\\n)*.*(?<!\\)\n)?([A-Za-z0-9+/\n]+={0,2})\n-{4}[- ]END [A-Z0-9 ]+-{4,5}\n*$/;
const PPK = /^PuTTY-(?:(?:Comment:.*|[\w-]+: [\w@.-]+|(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?)\n)*$/;

export function intactKeyOn(line: string, lines: Lines, layout: Codec<unknown>): Found | undefined {
  const clean = cleanKeyLine(line);
  if (clean && !goesOn(clean, clean.comment ?? lines.peek(), layout))
    return { holds: contentsOfType(clean.type), line: lines.number, prefix: undefined, envelope: clean };
  const text = line.trim();
  const fields = text.startsWith('#') ? undefined : keyLineFields(text);
  if (!fields?.data || fields.isValue || runOnStart(text, fields) !== undefined) return undefined;
  const found = keyOf(fields, lines.number);
  if (fields.prefix !== undefined) return text.startsWith('>') || text.match(DOUBLED_TYPE) ? undefined : found;
  if (found.envelope instanceof SshwireError) return undefined;
  return goesOn(found.envelope, fields.comment || lines.peek(), layout) ? undefined : found;
}

/** The key in a file that is one clean line. */
export function loneKeyIn(input: TextInput, layout: Codec<unknown>): KeyLine | undefined {
  // Any other bytes could be a secret, which must not become a string.
  const text =
    typeof input === 'string'
      ? input
      : ['ssh-', 'ecdsa-', 'sk-'].some((start) => startsWith(input, start))
        ? decodeText(input)
        : '';
  const clean = cleanKeyLine(text.trimEnd());
  return clean && !goesOn(clean, clean.comment, layout) ? clean : undefined;
}

/** Whether what follows a key's base64 is more of it. */
function goesOn({ body }: KeyLine, after: string | undefined, layout: Codec<unknown>): boolean {
  if (after === undefined || !MAY_BE_MORE_BASE64.test(after)) return false;
  const result = attempt(() => layout.read(new Reader(body)));
  return result instanceof SshwireError && result.code === 'truncated';
}

/** Blank, or a comment that cannot be a whole file whose line breaks were lost. */
export function isPlainComment(line: string): boolean {
  return /^\s*(?:$|#(?!.*(?:\\n|BEGIN |PuTTY-User)))/.test(line);
}

export function isIntactBlock(text: string): boolean {
  const [, base64] = BLOCK.exec(text) ?? [];
  return base64 ? base64.replaceAll('\n', '').length % 4 === 0 : PPK.test(text);
}
