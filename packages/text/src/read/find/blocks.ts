import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { type Block, readBlock } from '../../envelopes/block.js';
import { MAX_ITEM_LENGTH, requireWithin } from '../../limits.js';
import type { Found } from '../found.js';
import { contentsOfLabel } from '../identify/contents.js';
import { MARKER } from '../patterns.js';

export interface Line {
  readonly text: string;
  readonly number: number;
}

const OPENING = /(-----|---- )BEGIN ([A-Z0-9 .#]{1,64}?)(?:-----| ----)|PuTTY-User-Key-File-\d{1,3}:/;
const KEY_LINE = /^(?:ssh|ecdsa|sk)-\S+ AAAA/;
const PPK_LAST_FIELD = /^(?!\s*Comment:).*?Private-MAC:/s;

/** Every block and PPK file that opens on a line. It takes their further lines off the end of `below`. */
export function* findBlocks(first: Line, below: Line[]): Generator<Found> {
  let { text, number: line } = first;
  for (let opening = OPENING.exec(text); opening; opening = OPENING.exec(text)) {
    const [whole, dashes, label] = opening;
    if (label === undefined) {
      const ppk = takeUntil(PPK_LAST_FIELD, { text: text.slice(opening.index), number: line }, below);
      yield { holds: 'private-key', line, envelope: { format: 'ppk', text: ppk.map((part) => part.text).join('\n') } };
      return;
    }
    const taken = takeUntil(MARKER, { text: text.slice(opening.index + whole.length), number: line }, below);
    const last = taken.pop() ?? first;
    const closing = MARKER.exec(last.text);
    const inside = [...taken.map((part) => part.text), last.text.slice(0, closing?.index)];
    const envelope = attempt(() => blockOf(dashes === '-----' ? 'pem' : 'rfc4716', label, inside, closing));
    yield { holds: contentsOfLabel(label), line, envelope };
    text = closing ? last.text.slice(closing.index) : '';
    line = last.number;
  }
}

function blockOf(format: Block['format'], label: string, inside: string[], closing: RegExpExecArray | null): Block {
  const [, , edge, closingLabel = ''] = closing ?? [];
  if (edge !== 'END')
    throw new SshwireError('truncated', `the text is cut short: BEGIN ${label} has no END line; copy all of it again`);
  // Between two labels for keys, the content will decide.
  if (closingLabel !== label && !(label.endsWith(' KEY') && closingLabel.endsWith(' KEY')))
    throw new SshwireError('malformed', `BEGIN ${label} is closed by END ${closingLabel}`);
  const lines = inside.map((line) => line.trimEnd()).filter((line) => line !== '');
  // A continuation line's own leading blanks are part of the header, so only the block's indentation goes.
  const indentation = /^\s*/.exec(lines[0] ?? '')?.[0] ?? '';
  return readBlock(
    format,
    label,
    lines.map((line) => (line.startsWith(indentation) ? line.slice(indentation.length) : line)),
  );
}

/** The lines up to and including the first that matches, or up to the end of the passage. */
function takeUntil(end: RegExp, first: Line, below: Line[]): Line[] {
  const taken: Line[] = [];
  let length = 0;
  for (let line: Line | undefined = first; line; line = below.pop()) {
    taken.push(line);
    length += line.text.length;
    requireWithin(MAX_ITEM_LENGTH, length + taken.length - 1, 'a block', first.number);
    // A block that has lost its end must not swallow the keys below it.
    if (end.test(line.text) || (!line.text.endsWith('\\') && KEY_LINE.test(below.at(-1)?.text ?? ''))) break;
  }
  return taken;
}
