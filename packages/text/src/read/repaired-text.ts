import { type Codec, rest } from '@sshwire/wire';
import type { TextInput } from '../input.js';
import { Lines } from './decode/lines.js';
import { decodeFile } from './decode/wrappings.js';
import { UNDOINGS, undoTransit } from './undo/undoings.js';
import { unwrap } from './undo/wrapped-line.js';

/**
 * A file's text after every repair, for callers that must also judge what stands around its keys. It is empty for a binary file,
 * and fails as `findEnvelopes` does past a limit.
 *
 * @param keyLayout Without it, the pieces of a key's base64 stay apart, as they came.
 */
export function repairedText(input: TextInput, keyLayout?: Codec<unknown>): string {
  const lines = new Lines(decodeFile(input).text);
  const undoings = keyLayout
    ? UNDOINGS
    : UNDOINGS.slice(
        0,
        UNDOINGS.findIndex(({ undo }) => undo === unwrap),
      );
  let text = '';
  for (let line = lines.next(); line !== undefined; line = lines.next())
    text += undoTransit(lines.passageFrom(line), keyLayout ?? rest, undoings).text.replaceAll('\r', '\n');
  return text;
}
