const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** Colours text that is already printable, if it goes to a terminal that wants colour. */
export function paint(style: keyof typeof CODES, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const isWanted = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return isWanted ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}
