// What editors, mailers and secret stores do to a file. Each takes clean text and gives text or bytes.
import { bytesOf } from './bytes.js';

const eachLine = (change) => (text) => text.replace(/^.+$/gm, change);
const utf16 = (text) => Buffer.from(text, 'utf16le');
const rewrap = (width) => (text) =>
  text.replace(/(?:^[\w+/=]+\n)+/gm, (lines) =>
    lines.replaceAll('\n', '').replace(new RegExp(`.{1,${width}}`, 'g'), '$&\n'),
  );

export const MISHAPS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  indentation: eachLine('    $&'),
  'indentation by tabs': eachLine('\t$&'),
  'indentation by no-break spaces': eachLine('\u00a0\u00a0$&'),
  'trailing blanks': eachLine('$& \t'),
  'blank lines between all': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
  'a blank line before the last': (text) => text.replace(/\n(?=.+\n$)/, '\n\n'),
  'base64 of width 76': rewrap(76),
  'base64 of width 9': rewrap(9),
  'base64 on one line': rewrap(99_999),
  'escaped newlines': (text) => text.replaceAll('\n', '\\n'),
  'escaped CRLF': (text) => text.replaceAll('\n', '\\r\\n'),
  'newlines as spaces': (text) => text.replaceAll('\n', ' '),
  'no newlines': (text) => text.replaceAll('\n', ''),
  'single quotes': (text) => `'${text.trimEnd()}'\n`,
  'double quotes': (text) => `"${text}"`,
  'a JSON string': (text) => JSON.stringify(text),
  'JSON with escaped slashes': (text) => JSON.stringify({ name: 'x', key: text }, null, 2).replaceAll('/', '\\/'),
  'a .env file': (text) => `A=1\nexport KEY="${text.replaceAll('\n', '\\n')}"\nB=2\n`,
  'compact JSON': (text) => JSON.stringify([{ id: 1, key: text, password: 'secret' }]),
  'JSON inside JSON': (text) => JSON.stringify({ secret: JSON.stringify({ key: text }) }),
  'a comment above, then escaped newlines': (text) => `# keep this\n${text}`.replaceAll('\n', '\\n'),
  'a flattened .env file': (text) => `KEY="${text.trimEnd()}"\nPASSWORD=secret\n`.replaceAll('\n', ' '),
  'an escaped .env file': (text) => `KEY=${text}PASSWORD=secret\n`.replaceAll('\n', '\\n'),
  'a shell variable': (text) => `declare -x KEY="${text.trimEnd()}"\n`,
  'YAML folded in double quotes': (text) =>
    `key: ${JSON.stringify(text)
      .replace(/(?:\\.|.){60}(?=..)/g, '$&\\\n  ')
      .replaceAll('\n   ', '\n  \\ ')}\n`,
  'a YAML block': (text) => `name: x\nkey: |\n${eachLine('  $&')(text)}next: 1\n`,
  'a title': (text) => `My key for work\n\n${text}`,
  'a comment': (text) => `# keep this\n${text}`,
  'a Latin-1 title': (text) => bytesOf('Cl', [0xe9], '\n', text),
  'a greeting below': (text) => `${text}Best regards\nAlice\n`,
  'attributes and another block': (text) =>
    `Bag Attributes\n    localKeyID: 01 00\n-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n${text}`,
};

const cutAt = (width) => new RegExp(`.{1,${width}}`, 'g');

/** These apply to the one-line form alone. */
export const LINE_MISHAPS = {
  'tabs between fields': (text) => text.replaceAll(' ', '\t'),
  'no-break spaces between fields': (text) => text.replaceAll(' ', '\u00a0'),
  'Latin-1 no-break spaces': (text) => Buffer.from(text.replaceAll(' ', '\u00a0'), 'latin1'),
  'a wrap between and inside words': (text) =>
    text.replaceAll(' ', '\n').replace(cutAt(76), '$&\r\n').replaceAll('\r\n\n', '\r\n'),
  'a wrap at column 72': (text) => text.trim().replace(cutAt(72), '$&\n'),
  'a wrap at column 44': (text) => text.trim().replace(cutAt(44), '$&\n'),
  'YAML folded before the comment': (text) => `- key: ${text.replace(/ (?=\S+\n)/, '\n    ')}  name: x\n`,
  'a title on its line': (text) => `Here is my key: ${text}`,
  "a mailer's quoting": (text) => `> ${text}`,
  'a wrap inside quotes': (text) => `"${text.trim().replace(cutAt(72), '$&\n').trim()}"\n`,
  'a YAML list': (text) => `ssh_authorized_keys:\n  - ${text}`,
};

const eachBase64 = (change) => (text) => text.replace(/(?<=^| )(?:AAAA[\w+/=]+|^[\w+/=]+$)/gm, change);
const hexOf = (character) => character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
const quotedPrintable = (text) =>
  text.replaceAll('=', '=3D').replace(/^.{77,}$/gm, (line) => line.match(/(?:=3D|.){1,73}/g).join('=\n'));
const mailQuoted = (text) => `Bob wrote:\n${text.replace(/^(?=[^\0])/gm, '> ')}\nThanks!\n`;

/** Changes to the characters themselves, each with the word by which `inspect` owns up to it. */
export const TRANSITS = [
  ['mail quoting', /mail quoting/, mailQuoted],
  ['mail quoting, twice', /mail quoting/, (text) => text.replace(/^(?=[^\0])/gm, '>> ')],
  ['quoted-printable', /quoted-printable/, quotedPrintable],
  [
    'quoted-printable around mail quoting',
    /mail quoting/,
    (text) => quotedPrintable(mailQuoted(text)).replaceAll('\n', '\r\n'),
  ],
  ['URL encoding', /URL/, encodeURIComponent],
  ['URL encoding, twice', /URL/, (text) => encodeURIComponent(encodeURIComponent(text))],
  ['URL encoding of the base64 alone', /URL/, eachBase64(encodeURIComponent)],
  ['a form', /URL/, (text) => String(new URLSearchParams({ user: 'me', key: text, password: 'secret' }))],
  ['+ as spaces', /\+ turned/, (text) => text.replaceAll('+', ' ')],
  ['decimal entities', /HTML/, (text) => text.replace(/[+"]/g, (character) => `&#${character.charCodeAt(0)};`)],
  ['hexadecimal entities', /HTML/, (text) => text.replace(/[+/=\n]/g, (character) => `&#x${hexOf(character)};`)],
  ['entities, twice', /HTML/, (text) => text.replaceAll('+', '&amp;#43;')],
  [
    'named entities and <br>',
    /HTML/,
    (text) => text.replaceAll(' ', '&nbsp;').replaceAll('+', '&plus;').replaceAll('\n', '<br>\n'),
  ],
  ['a stray space', /stray space/, (text) => text.replace(/^(\S+ AAAA.{30})/, '$1 ')],
  ['a stray space at the start', /stray space/, (text) => text.replace(/^(\S+ AAA)/, '$1 ')],
  ['em dashes', /BEGIN or END/, (text) => text.replaceAll('---', '\u2014')],
  ['en dashes', /BEGIN or END/, (text) => text.replaceAll('--', '\u2013')],
  ['too few dashes', /BEGIN or END/, (text) => text.replace(/^--|--$/gm, '')],
  ['too many dashes', /BEGIN or END/, (text) => text.replace(/-$/gm, '---')],
  [
    'non-breaking hyphens',
    /dashes|BEGIN or END/,
    (text) => text.replace(/^(?!Comment).*?(?= AAAA|$)/gm, (part) => part.replaceAll('-', '\u2011')),
  ],
  [
    'zero-width spaces',
    /zero-width/,
    (text) => text.replace(/^(?!Comment).{7}/gm, '\u200b$&\u200b').replace('\n\n', '\n\ufeff\n'),
  ],
  ['lost padding', /padding/, (text) => text.replace(/=+(?=\s)/g, '')],
  ["PowerShell's `n", /escaped/, (text) => text.trimEnd().replaceAll('\n', '`n')],
  [
    "PowerShell's `r`n in quotes",
    /escaped/,
    (text) => (text.trim().includes('\n') ? `$key = "${text.replaceAll('\n', '`r`n')}"` : text),
  ],
  ['split PEM headers', /PEM headers/, (text) => text.replace(/(Proc-Type:|DEK-Info:) /g, '$1\n')],
  ['joined PEM headers', /PEM headers/, (text) => text.replace('ENCRYPTED\nDEK', 'ENCRYPTED DEK')],
  ['a doubled type', /twice/, (text) => text.replace(/^\S+ (?=AAAA)/, '$&$&')],
  ['hexadecimal', /hexadecimal/, (text) => Buffer.from(text).toString('hex').replace(/.{60}/g, '$&\n')],
  ['base64', /base64/, (text) => `${btoa(text).replace(/.{76}/g, '$&\n')}\n`],
  ['base64 of UTF-16', /base64/, (text) => utf16(text).toString('base64')],
  ['base64 in hexadecimal', /base64/, (text) => Buffer.from(btoa(text)).toString('hex').toUpperCase()],
];
