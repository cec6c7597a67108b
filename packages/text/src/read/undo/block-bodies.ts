// The base64 of a block or a PPK file.
import { rewriteSpans } from './rewrite.js';

/** Lines of base64 that do not continue a header, and what closes them if they are a body. */
const BODY =
  /(?<!\\[\r\n])(?:^[A-Za-z0-9+/= \t]*[\r\n])+(?=(\s{0,64}(?:-{4}[- ]END |Private-(?:Lines|MAC):|Key-Derivation:))?)/gm;
const WIDTHS = [64, 70, 76];
/** The last character of base64 that lacks one `=`, or two, has no bits left over. */
const LAST_BEFORE_PADDING = [/[AEIMQUYcgkosw048]$/, /[AQgw]$/];

/** A space is a + only if the lines have their full width with it. */
export function restorePlusesInBlocks(text: string): string {
  return rewriteBodies(text, (body) => {
    const lines = body.split(/[\r\n]/).filter((line) => line !== '');
    const full = lines.slice(0, -1);
    const width = full[0]?.length ?? 64;
    const isRegular =
      WIDTHS.includes(width) && full.every((line) => line.length === width && !/^ {3}| {3}$/.test(line));
    const withPluses = lines.join('').replaceAll(' ', '+');
    const isWholeWithout = !full.join('').includes(' ') && withPluses.replaceAll('+', '').length % 4 === 0;
    if (!isRegular || /[+\t]|= /.test(body) || isWholeWithout || withPluses.length % 4 !== 0) return body;
    return body.replaceAll(' ', '+');
  });
}

export function padBlocks(text: string): string {
  return rewriteBodies(text, (body) => {
    const packed = body.replace(/\s+/g, '');
    const digits = packed.replace(/=$/, '');
    const missing = -digits.length & 3;
    const isLost = packed.length % 4 !== 0 && LAST_BEFORE_PADDING[missing - 1]?.test(digits);
    return isLost ? `${body.trimEnd()}${'='.repeat(-packed.length & 3)}\n` : body;
  });
}

function rewriteBodies(text: string, rewrite: (body: string) => string): string {
  return rewriteSpans(text, BODY, (body, closing) => (closing === undefined ? body : rewrite(body)));
}
