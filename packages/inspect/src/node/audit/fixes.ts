// People paste a fix into their shell, and file names come from anyone. Words never hold a name, so pasting them does no harm.

/** What needs no quotes. zsh expands a word that starts with `=`. */
const BARE = /^[\w./@+:,-][\w./@+:,=-]*$/;
/** What single quotes keep in all three shells, and a terminal shows as it is. In fish, a backslash escapes there too. */
const QUOTABLE = /^(?:(?![\\\ufffd])[\p{L}\p{M}\p{N}\p{P}\p{S} ])+$/u;

export const EDIT_LINE = 'Correct or remove this line.';

/** One command, or nothing if a word is missing or some shell could misread it. */
export function command(...words: readonly (string | undefined)[]): string | undefined {
  const quoted = words.map(quote);
  return quoted.includes(undefined) ? undefined : quoted.join(' ');
}

/** Commands that stop at the first failure; nothing unless all are there. */
export function inTurn(...commands: readonly (string | undefined)[]): string | undefined {
  return commands.includes(undefined) ? undefined : commands.join(' && ');
}

/** A path that is never taken for a flag. Standard input has none. */
export function path(file: string, ending = ''): string | undefined {
  return file === '-' ? undefined : `${file.startsWith('-') ? './' : ''}${file}${ending}`;
}

function quote(word: string | undefined): string | undefined {
  if (word === undefined || BARE.test(word)) return word;
  if (!QUOTABLE.test(word)) return undefined;
  // Never two quotes in a row, which zsh may be set to read as one.
  return word.replace(/[^']+|'/g, (part) => (part === "'" ? "\\'" : `'${part}'`));
}
