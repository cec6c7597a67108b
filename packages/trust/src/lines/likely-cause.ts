/** These change what OpenSSH makes of a line even where it still reads one. */
const ALWAYS: readonly (readonly [RegExp, string])[] = [
  [/^(?:\udcff\udcfe|\udcfe\udcff)/, 'the file is in UTF-16, which OpenSSH cannot read; save it as UTF-8'],
  [/^\ufeff/, 'OpenSSH takes the byte-order mark for part of the line; save the file without one'],
  [
    /\r./s,
    'OpenSSH does not end a line at a lone CR, so it sees no key after that; save the file with LF line endings',
  ],
];

const WHEN_REFUSED: readonly (readonly [RegExp, string])[] = [
  [/\0/, 'the line holds a NUL, as UTF-16 does; save the file as UTF-8'],
  [/[\u00a0\u2007\u202f]|\udca0/u, 'the line has a no-break space, where OpenSSH needs a plain one'],
  [/[\u201c\u201d]/, 'the line has curly quotes, where OpenSSH needs plain ones'],
  [/^\s*(?:-{4}|PuTTY-User-Key)/, 'a key must be on one line here, as "sshwire convert --to openssh" writes it'],
  [/^\s*["']/, 'the line may be in quotes by mistake'],
  [
    /^\s*(?:[A-Za-z0-9+/]{40}|(?:ssh|ecdsa|sk)-\S+\s*$)/,
    'this may be part of a key that was wrapped; put the key back on one line',
  ],
];

/** A CR does no harm in the base64 of a key that could be read. */
const BASE64_FIELD = /[ \t](?:[\r\f\v]*A){4}[^ \t]*/;
const SUSPICIOUS = /^[\ufeff\udcfe\udcff]|\r./s;

/** What may have happened to a line on its way here. A trust file is never repaired, as that could let in whom OpenSSH does not. */
export function likelyCause(text: string, isRefused: boolean): string | undefined {
  if (!isRefused && !SUSPICIOUS.test(text)) return undefined;
  const suspect = isRefused ? text : text.replace(BASE64_FIELD, ' ');
  return [...ALWAYS, ...(isRefused ? WHEN_REFUSED : [])].find(([pattern]) => pattern.test(suspect))?.[1];
}
