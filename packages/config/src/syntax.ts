// One line of ssh_config, as words.
import { SshwireError } from '@sshwire/wire';

/** What follows a keyword. */
export interface Arguments {
  /** Without their quotes, and without any comment. */
  readonly values: readonly string[];
  /** The rest of the line as written, which is what a command keeps. */
  readonly raw: string;
}

const KEYWORD = /^[ \t\r]*(?:"([^"]*)"[ \t\r]*|([^ \t\r="]*)[ \t\r]*=?[ \t\r]*)/;

/** Nothing for a blank line or a comment. `end` is where the last value ends. */
export function splitLine(line: string): (Arguments & { keyword: string; start: number; end: number }) | undefined {
  const text = trimEnd(line.split('\0', 1)[0] ?? '');
  const [lead = '', quoted, bare = ''] = KEYWORD.exec(text) ?? [];
  const keyword = quoted ?? bare;
  if (lead.trim() === text.trim() && keyword === '') return undefined;
  if (keyword.startsWith('#')) return undefined;
  const raw = text.slice(lead.length);
  const { values, end } = splitWords(raw);
  return { keyword, values, raw, start: lead.length, end: lead.length + end };
}

export function splitWords(text: string): { values: string[]; end: number } {
  const values: string[] = [];
  let end = 0;
  for (let index = 0; index < text.length && text[index] !== '#'; index++) {
    if (isBlank(text[index])) continue;
    // Joined once, as adding to a string keeps every piece in memory.
    const word: string[] = [];
    let quote = '';
    for (; index < text.length && (quote || !isBlank(text[index])); index++) {
      const character = text.charAt(index);
      if (character === '\\' && (quote ? /["'\\]/ : /["'\\ ]/).test(text.charAt(index + 1)))
        word.push(text.charAt(++index));
      else if (character === quote) quote = '';
      else if (!quote && (character === '"' || character === "'")) quote = character;
      else word.push(character);
    }
    if (quote) throw new SshwireError('malformed', 'a quote is not closed');
    values.push(word.join(''));
    end = index;
  }
  return { values, end };
}

/** The text that `splitLine` reads as this one value. */
export function quoteWord(word: string): string {
  return /^[^\s"'\\#=][^\s"'\\]*$/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&')}"`;
}

function isBlank(character: string | undefined): boolean {
  return character === ' ' || character === '\t';
}

function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t\r\f'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
