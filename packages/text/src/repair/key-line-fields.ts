import { splitField } from '../envelopes/key-line.js';
import { unescapeOnce } from './escapes.js';

/** A key line taken apart, with its base64 still as text. */
export interface KeyLineFields {
  readonly prefix?: string;
  readonly type: string;
  readonly data: string;
  readonly comment: string;
}

// Every blob opens with three zero bytes. A Latin-1 no-break space arrives as U+DCA0.
const FIELDS = /^([\w@.+-]{1,128})[\s\udca0]+(AAAA[^\s\udca0]{4}[^\s\udca0]*)[\s\udca0]*/;
const EARLY_END = /^(\w+[-@][\w@.-]{1,128})(?: (A{1,4}|AAAA[\w+/]{1,3}))?$/;
const YAML_LEAD = /^(?:-|[\w.-]+:)$/;
const ASSIGNMENT = /^(?:\{\s*|- |export )?(?:["']?[\w.-]{1,128}["']?\s{0,8}[=:]\s{0,8})?(["']?)/;
const ESCAPED_LINE_END = /(?:\\r)?\\n$/;
const CLOSING_DOUBLE_QUOTE = /(?<!\\)"\s*(?:[,;}\]#]|$)|"$/;
const CLOSING_SINGLE_QUOTE = /'\s*(?:[,;}\]#]|$)/;
const MAX_PREFIX_FIELDS = 2;

/**
 * Finds the key on a trimmed line. OpenSSH's reading comes first, so that text inside an option is never taken for the
 * key. A line may end early, with little or no `data`: a mailer may have moved the rest down.
 */
export function keyLineFields(line: string): KeyLineFields | undefined {
  return plainFields(line) ?? prefixedFields(line) ?? assignedFields(line);
}

function plainFields(line: string): KeyLineFields | undefined {
  const text = line.endsWith('\\n') ? line.replace(ESCAPED_LINE_END, '').trimEnd() : line;
  const match = FIELDS.exec(text);
  if (match) return { type: match[1] ?? '', data: match[2] ?? '', comment: text.slice(match[0].length) };
  const [, type, data = ''] = EARLY_END.exec(text) ?? [];
  return type ? { type, data, comment: '' } : undefined;
}

function prefixedFields(line: string): KeyLineFields | undefined {
  let rest = line;
  for (let count = 0; count < MAX_PREFIX_FIELDS; count++) {
    [, rest] = splitField(rest);
    const fields = plainFields(rest);
    if (!fields?.data) continue;
    const prefix = line.slice(0, -rest.length).trimEnd();
    if (prefix === 'export' || prefix.endsWith('=')) return undefined;
    return YAML_LEAD.test(prefix) ? fields : { ...fields, prefix };
  }
  return undefined;
}

/** A value in a .env, YAML or JSON file, or just in quotes. */
function assignedFields(line: string): KeyLineFields | undefined {
  const [lead = '', quote = ''] = ASSIGNMENT.exec(line) ?? [];
  if (lead === '') return undefined;
  const value = line.slice(lead.length);
  const closing = quote ? value.search(quote === '"' ? CLOSING_DOUBLE_QUOTE : CLOSING_SINGLE_QUOTE) : -1;
  const unquoted = closing < 0 ? value : value.slice(0, closing);
  // Only a value that a program escaped has these; in any other, a backslash is part of the comment.
  const isEscaped = quote === '"' && /\\[\\"/u]/.test(unquoted.replace(/\\u(?![0-9a-f]{4})/gi, ''));
  const fields = plainFields((isEscaped ? unescapeOnce(unquoted) : unquoted).trim());
  return fields?.data ? fields : undefined;
}
