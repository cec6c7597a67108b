import { splitField } from '../envelopes/key-line.js';

/** A key line taken apart, with its base64 still as text. */
export interface KeyLineFields {
  readonly prefix?: string;
  /** It follows a name or a dash, as in YAML. */
  readonly isValue?: boolean;
  readonly type: string;
  readonly data: string;
  readonly comment: string;
}

// Every blob opens with three zero bytes. A Latin-1 no-break space arrives as U+DCA0.
const FIELDS = /^([\w@.+-]{1,128})[\s\udca0]+(AAAA[^\s\udca0]{4}[^\s\udca0]*)[\s\udca0]*/;
const EARLY_END = /^(\w+[-@][\w@.-]{1,128})(?: (A{1,4}|AAAA[\w+/]{1,3}))?$/;
/** A title, a variable's name, a list's dash or a mailer's quoting. */
export const LEAD: RegExp = /^(?:[\w .'-]{1,128}[:=]|[> -]{1,8})\s*/;
const MAX_PREFIX_FIELDS = 2;

/**
 * Finds the key on a trimmed line. OpenSSH's reading comes first, so that text inside an option is never taken for the
 * key. A line may end early, with little or no `data`: a mailer may have moved the rest down.
 */
export function keyLineFields(line: string): KeyLineFields | undefined {
  return plainFields(line) ?? prefixedFields(line) ?? valueFields(line);
}

function plainFields(line: string): KeyLineFields | undefined {
  const match = FIELDS.exec(line);
  if (match) return { type: match[1] ?? '', data: match[2] ?? '', comment: line.slice(match[0].length) };
  const [, type, data = ''] = EARLY_END.exec(line) ?? [];
  return type ? { type, data, comment: '' } : undefined;
}

function prefixedFields(line: string): KeyLineFields | undefined {
  let rest = line;
  for (let count = 0; count < MAX_PREFIX_FIELDS; count++) {
    [, rest] = splitField(rest);
    const fields = plainFields(rest);
    if (!fields?.data) continue;
    const prefix = line.slice(0, -rest.length).trimEnd();
    return prefix.replace(LEAD, '') === '' ? undefined : { ...fields, prefix };
  }
  return undefined;
}

function valueFields(line: string): KeyLineFields | undefined {
  const fields = plainFields(line.replace(LEAD, ''));
  return fields?.data ? { ...fields, isValue: true } : undefined;
}
