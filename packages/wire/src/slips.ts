import { requireAwaited, requireOptions } from './arguments.js';
import { SshwireError } from './error.js';
import { quoteName } from './printable.js';
import { closestName, foldName } from './spelling.js';

/** The members of an options object that must not be ignored, and what people write in their place. */
export interface Vocabulary<Options> {
  readonly names: readonly string[];
  /** Whether a near miss of `meant` does no harm. By default, when `meant` is given too. */
  readonly isHarmless?: (value: unknown, meant: unknown, options: Options) => boolean;
  readonly otherWords?: readonly {
    /** Tried on the name in lower case, without dashes and underscores. */
    readonly words: RegExp;
    /** Names among those words whose typos count too. */
    readonly typosOf?: readonly string[];
    /** What to write instead. */
    readonly use: string;
    /** Whether the options do what the word asks for anyway. */
    readonly isHarmless?: (value: unknown, options: Options) => boolean;
  }[];
}

/**
 * Throws `invalid-argument` for a member that would be ignored although it was meant to restrict, and for a Promise that
 * was not awaited. Other members pass, as callers spread objects of their own into options.
 */
export function refuseSlips<Options extends object>(options: Options, vocabulary: Vocabulary<Options>): void {
  for (const name in requireOptions(options)) {
    const value = options[name];
    if (vocabulary.names.includes(name)) requireAwaited(value, name);
    else if (value !== undefined && value !== null) refuseSlip(name, value, options, vocabulary);
  }
}

/** Throws `invalid-argument` for any member of an options object that is not `known`, and names what was probably meant. */
export function requireKnownMembers(options: object, known: readonly string[]): void {
  if (Symbol.iterator in requireOptions(options)) throw new SshwireError('invalid-argument', 'expected a plain object');
  refuseSlips(options, { names: known });
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const advice = closestName(unknown, known) ?? known.join(', ');
  throw new SshwireError('invalid-argument', `${quoteName(unknown)} does not belong here; use ${advice}`);
}

function refuseSlip<Options extends object>(
  name: string,
  value: unknown,
  options: Options,
  { names, otherWords = [], isHarmless = (_, meant) => meant !== undefined }: Vocabulary<Options>,
): void {
  const ignored = (use: string): SshwireError =>
    new SshwireError('invalid-argument', `${quoteName(name)} would be ignored; use ${use}`);
  const folded = foldName(name);
  const row = otherWords.find(({ words, typosOf = [] }) => words.test(folded) || closestName(name, typosOf));
  if (row?.isHarmless?.(value, options)) return;
  if (row) throw ignored(row.use);
  const meant = closestName(name, names);
  if (meant !== undefined && !isHarmless(value, Reflect.get(options, meant), options)) throw ignored(meant);
}
