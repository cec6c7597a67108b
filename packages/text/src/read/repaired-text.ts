import { type Codec, rest } from '@sshwire/wire';
import type { TextInput } from '../input.js';
import { Lines } from './decode/lines.js';
import { decodeFile } from './decode/wrappings.js';
import { undoTransit } from './undo/undoings.js';

/**
 * A file's text after every repair, for callers that must also judge what stands around its keys. It is empty for a binary file,
 * and fails as `findEnvelopes` does past a limit.
 */
export function repairedText(input: TextInput, keyLayout: Codec<unknown> = rest): string {
  const lines = new Lines(decodeFile(input).text);
  let text = '';
  for (let line = lines.next(); line !== undefined; line = lines.next())
    text += undoTransit(lines.passageFrom(line), keyLayout).text.replaceAll('\r', '\n');
  return text;
}
