// Undoings keep each line's number. An LF ends a line of the file, and none is added or removed; a line break that an
// undoing restores is a CR, which decoding has left nowhere else.

export interface Rewritten {
  readonly text: string;
  /** How many of the lines below went into it. */
  readonly taken?: number;
}

/** The line that lies `depth` below the one being rewritten. */
export type Below = (depth: number) => string | undefined;

/** Offers each line to `rewrite`, trimmed, but no comment or header. */
export function rewriteLines(text: string, rewrite: (line: string, below: Below) => Rewritten | undefined): string {
  const linesAndBreaks = text.split(/([\r\n])/);
  for (let index = 0; index < linesAndBreaks.length; index += 2) {
    const line = linesAndBreaks[index]?.trim() ?? '';
    if (line === '' || /^(?:#|(?:Comment|Subject|x-[\w-]+):)/i.test(line)) continue;
    const result = rewrite(line, (depth) => linesAndBreaks[index + 2 * depth]);
    if (!result || (result.text === line && !result.taken)) continue;
    linesAndBreaks[index] = asRestored(result.text);
    for (let left = result.taken ?? 0; left > 0; left--) {
      index += 2;
      linesAndBreaks[index] = '';
    }
  }
  return linesAndBreaks.join('');
}

/** Replaces matches that may span lines. Each must end where a line break does no harm. */
export function rewriteSpans(
  text: string,
  pattern: RegExp,
  rewrite: (span: string, ...groups: string[]) => string,
): string {
  return text.replace(pattern, (span: string, ...groups: string[]) => {
    const result = rewrite(span, ...groups);
    return result === span ? span : asRestored(result) + span.replace(/[^\n]+/g, '');
  });
}

export function asRestored(text: string): string {
  return text.replace(/\r?\n/g, '\r');
}
