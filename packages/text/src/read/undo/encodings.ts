// Characters that mailers, URLs, web pages and chat programs spell in their own way.
import { decodeText, fromHex } from '@sshwire/wire/bytes';
import { asRestored, rewriteLines, rewriteSpans } from './rewrite.js';

const ENTITIES = new Map(
  Object.entries({
    amp: '&',
    lt: '<',
    gt: '>',
    quot: '"',
    apos: "'",
    nbsp: ' ',
    plus: '+',
    sol: '/',
    equals: '=',
  }),
);

const FORM_ENCODED = /(?:ssh|ecdsa|sk)-[\w@.%-]{1,64}\+AAAA|BEGIN\+|File-\d%3A\+/i;
const URL_ENCODED =
  /%(?:25)?(?:20AAAA|22kty)|(?:BEGIN|-|File-\d:?)%(?:25)?(?:20|0[AD]|3A)|^[\w+/%=]+$|\sAAAA[\w+/]*%(?:25)?(?:2[BF]|3D)/i;
/** Between other letters, as in an emoji or in Persian, they have a meaning. */
const INVISIBLE = /(?<![^\0-~\u2010-\u2015])[\u00ad\u200b-\u200f\u2060\ufeff]+(?![^\0-~\u2010-\u2015])/g;

/** RFC 2045 §6.7. */
export function decodeQuotedPrintable(text: string): string {
  const joined = rewriteSpans(text, /^(?:.*=\n)+.*/gm, (lines) => lines.replaceAll('=\n', ''));
  return decodeBytes(joined, /(?:=[0-9A-F]{2}){1,1024}/g);
}

export function decodePercents(text: string): string {
  return rewriteLines(text, (line) => {
    const isForm = FORM_ENCODED.test(line);
    if (!isForm && !URL_ENCODED.test(line)) return undefined;
    // The form's other fields must not become the key's comment.
    const fields = line.replace(/&(?=[\w.%-]{1,64}=)/g, '\n');
    return { text: decodeBytes(isForm ? fields.replaceAll('+', ' ') : fields, /(?:%[0-9A-F]{2}){1,1024}/gi) };
  });
}

export function decodeEntities(text: string): string {
  return text
    .replace(/<br ?\/?>/g, '\r')
    .replace(/&(?:amp;(?=#))?(?:#(\d{1,7}|x[0-9a-f]{1,6})|(\w{2,7}));/gi, (entity, code?: string, name = '') => {
      const point = Number(`0${code}`);
      return asRestored(
        point <= 0x10ffff ? String.fromCodePoint(point).toWellFormed() : (ENTITIES.get(name) ?? entity),
      );
    });
}

export function removeInvisibles(text: string): string {
  return text.replace(INVISIBLE, '');
}

function decodeBytes(text: string, run: RegExp): string {
  return text.replace(run, (escaped) => asRestored(decodeText(fromHex(escaped.replace(/[%=]/g, '')))));
}
