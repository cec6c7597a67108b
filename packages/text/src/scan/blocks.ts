import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { readBlock } from '../envelopes/block.js';
import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';
import { restoreLines } from '../repair/block-lines.js';
import { unescapeWhile } from '../repair/escapes.js';
import type { Found } from './found.js';
import { contentsOfBlock } from './labels.js';
import type { Lines } from './lines.js';

const OPENING = /(-----|---- )BEGIN ([A-Z0-9 .#]{1,64}?)(?:-----| ----)|PuTTY-User-Key-File-\d{1,3}:/;
const MARKER = /(?:-----|---- )(BEGIN|END) ([A-Z0-9 .#]{1,64}?)(?:-----| ----)/;
const KEY_LINE = /^(?:ssh|ecdsa|sk)-\S+ AAAA/;
const PPK_ESCAPED_TITLE = /^[^\n\\]{1,200}\\/;
const PPK_LAST_FIELD = /^(?!\s*Comment:).*?Private-MAC:/s;

/** Every block and PPK file that opens on this line. Whatever stands around the markers is passed over. */
export function* findBlocks(firstLine: string, lines: Lines): Generator<Found, undefined> {
  let text = firstLine;
  for (let opening = OPENING.exec(text); opening; opening = OPENING.exec(text)) {
    const [whole, dashes, label] = opening;
    const line = lines.number;
    if (label === undefined) {
      const ppk = unescapeWhile(
        PPK_ESCAPED_TITLE,
        takeUntil(PPK_LAST_FIELD, text.slice(opening.index), lines).join('\n'),
      );
      yield { holds: 'private-key', line, envelope: { format: 'ppk', text: ppk } };
      return;
    }
    const taken = takeUntil(MARKER, text.slice(opening.index + whole.length), lines);
    const lastLine = taken.pop() ?? '';
    const closing = MARKER.exec(lastLine);
    text = closing ? lastLine.slice(closing.index) : '';
    const envelope = attempt(() => {
      if (closing?.[1] !== 'END') throw cutShort(label);
      if (closing[2] !== label) throw new SshwireError('malformed', `BEGIN ${label} is closed by END ${closing[2]}`);
      const between = [...taken, lastLine.slice(0, closing.index)].join('\n');
      return readBlock(dashes === '-----' ? 'pem' : 'rfc4716', label, restoreLines(between));
    });
    yield {
      holds: contentsOfBlock(label, envelope instanceof SshwireError ? undefined : envelope.body),
      line,
      envelope,
    };
  }
}

/** The lines up to and including the first that matches, or up to the end of the input. */
function takeUntil(end: RegExp, first: string, lines: Lines): string[] {
  const start = lines.number;
  const taken: string[] = [];
  let length = 0;
  for (let line: string | undefined = first; line !== undefined; line = lines.next()) {
    taken.push(line);
    length += line.length;
    requireWithin(MAX_ITEM_LENGTH, length + taken.length - 1, 'a block', start);
    // A block that has lost its end must not swallow the keys below it.
    if (end.test(line) || (!line.endsWith('\\') && KEY_LINE.test(lines.peek() ?? ''))) break;
  }
  return taken;
}

function cutShort(label: string): SshwireError {
  return new SshwireError('truncated', `the text is cut short: BEGIN ${label} has no END line; copy all of it again`);
}
