import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Arguments } from '../syntax.js';

/** Replaces what a keyword allows in its value: `%` tokens, `${VARIABLES}` and a leading `~`. */
export interface Expander {
  /** All three. */
  path(text: string): string;
  /** Tokens and variables. */
  text(text: string): string;
  /** Tokens alone: all the usual ones, or those named. */
  tokens(text: string, letters?: string): string;
  home(text: string): string;
}

/** How one keyword is read, combined and printed. */
export interface Keyword<T> {
  readonly fallback: T;
  /** `KEEP` if the line sets nothing. `variables` replaces each `${NAME}`. */
  read(line: Arguments, variables: (text: string) => string): T | typeof KEEP;
  /** By default the first value wins. It gives `earlier` itself if `later` changes nothing. */
  combine?(earlier: T | undefined, later: T): T;
  expand?(value: T, expander: Expander): T;
  /** ssh expands it only on connecting, so `ssh -G` prints it as written. */
  readonly isExpandedLate?: boolean;
  /** The values of its lines in `ssh -G`. */
  print(value: T): string | readonly string[] | undefined;
  /** Its value is the rest of the line, quotes and all. */
  readonly isRaw?: boolean;
}

export const KEEP: unique symbol = Symbol('keep');

export function badValue(value: string, expected: string): SshwireError {
  return new SshwireError('malformed', `${quoteName(value)} is not ${expected}`);
}

/** From one to `most` values, none of them empty. */
export function valuesOf({ values }: Arguments, most: number): readonly [string, ...string[]] {
  const [first, ...others] = values;
  if (!first || others.includes('')) throw new SshwireError('malformed', 'a value is missing or empty');
  if (values.length > most)
    throw new SshwireError('malformed', `there are too many values; put one that holds a space in quotes`);
  return [first, ...others];
}

export function onlyValue(line: Arguments): string {
  return valuesOf(line, 1)[0];
}

/** For keywords whose lines add up. */
export const MAX_ITEMS = 1024;

export function tooMany(): SshwireError {
  return new SshwireError('limit-exceeded', 'this keyword has more than the limit of 1,024 values');
}
