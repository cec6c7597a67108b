const KEY_TYPE = String.raw`(?:ssh|ecdsa|sk)-[\w@.-]{1,64}`;
const KEY = String.raw`${KEY_TYPE}[ \t]{1,8}AAAA`;
const OPTION = String.raw`(?:[\w-]{1,32}=|(?:restrict|cert-authority|pty|no-[\w-]{1,32}|[\w-]{1,32}-(?:forwarding|required))[ \t,])`;

/** `kind` limits a cause to one kind of file. */
type Cause = readonly [sign: RegExp, cause: string, kind?: string];

/** These change what OpenSSH makes of a line even where it still reads one, or takes it for blank. */
const ALWAYS: readonly Cause[] = [
  [
    /\udcff\udcfe|\udcfe\udcff|\0[^\0]\0[^\0]\0/,
    'this is UTF-16, as PowerShell writes with > and >>, and OpenSSH cannot read it; save the file as UTF-8',
  ],
  [/^\ufeff/, 'OpenSSH takes the byte-order mark for part of the line; save the file without one'],
  [
    /\r./s,
    'OpenSSH does not end a line at a lone CR, so it sees no key after that; save the file with LF line endings',
  ],
];

const RUN_TOGETHER = 'several keys have run together, and OpenSSH reads at most the first; give each its own line';
const NO_PRINCIPAL = 'the line must start with a principal, such as an e-mail address';
const OPTION_AS_PRINCIPAL = /^\s*(?:cert-authority[\s,]|(?:namespaces|valid-after|valid-before)=")/i;
const ANOTHER_KEY = new RegExp(KEY);

const WHEN_REFUSED: readonly Cause[] = [
  [/\0/, 'the line holds a NUL, as UTF-16 does; save the file as UTF-8'],
  [/[\u00a0\u2007\u202f]|\udca0/u, 'the line has a no-break space, where OpenSSH needs a plain one'],
  [/[\u201c\u201d]/, 'the line has curly quotes, where OpenSSH needs plain ones'],
  [/[\u00ad\u200b-\u200f\u2060\ufeff]/, 'the line has an invisible character'],
  [/^\s*(?:-{4}|PuTTY-User-Key)/, 'a key must be on one line here, as "sshwire convert --to openssh" writes it'],
  [/^\s*["']/, 'the line may be in quotes by mistake'],
  [new RegExp(String.raw`(?:^|\s)${KEY_TYPE}[ \t]{1,8}${KEY}`), 'the key type is written twice; remove the first'],
  [new RegExp(String.raw`[ \t]AAAA[\w+/=]{16,4096}?${KEY}`), RUN_TOGETHER],
  [new RegExp(String.raw`^\s*(?:${KEY}|${OPTION})`), NO_PRINCIPAL, 'allowed_signers'],
  [new RegExp(String.raw`^\s*(?:@[\w-]+[ \t]+)?${KEY}`), 'the host name is missing before the key', 'known_hosts'],
  [
    /^\s*(?:@\S+\s+)?[^\s@]\S*(?:,[ \t]|[ \t]+,)/,
    'a space ends the list of hosts; leave only commas between them',
    'known_hosts',
  ],
  [
    new RegExp(
      String.raw`^(?:[^"]|"[^"]*"){1,4096}?(?:,[ \t]{1,8}(?![ \t]|${KEY})|[ \t]{1,8}[,=]|=[ \t]|(?<=\S[ \t]{0,8})[ \t]${OPTION})(?<!AAAA.{0,4096})`,
      'i',
    ),
    'a space outside quotes ends the options; leave only commas between them',
  ],
  [
    /^\s*(?:[A-Za-z0-9+/]{40}|(?:ssh|ecdsa|sk)-\S+\s*$)/,
    'this may be part of a key that was wrapped; put the key back on one line',
  ],
  [/[ \t]AAAA[\w+/]*[ \t][A-Za-z0-9+/]{16}/, 'the base64 has a space in it'],
];

const DEAD_NAMES: readonly Cause[] = [
  [
    /^\s*(?:@\S+\s+)?(?:[^\s#]\S{0,4096},)?!?\[[^\s\],]*,/,
    'each host needs its own brackets and port, as in [a]:2222,[b]:2222, or it is not matched',
  ],
  [
    /^\s*(?:@\S+\s+)?\[\|1\|/,
    'a hashed name in brackets matches nothing; the brackets and the port belong inside the hash',
  ],
];

const SUSPICIOUS = /[\0\ufeff\udcfe\udcff]|\r./s;
/** A CR does no harm in the base64 of a key that could be read. */
const BASE64_FIELD = /[ \t](?:[\r\f\v]*A){4}[^ \t]*/;

// A trust file is never repaired, as that could let in whom OpenSSH does not. These say what may have happened to a line.

export function causeOfRefusal(text: string, kind: string): string | undefined {
  return [...ALWAYS, ...WHEN_REFUSED].find(([sign, , only = kind]) => only === kind && sign.test(text))?.[1];
}

/** For a line that OpenSSH reads or passes over, but not as its writer meant. */
export function hiddenFault(text: string, kind: string, comment: string | undefined): string | undefined {
  if (kind === 'allowed_signers' && OPTION_AS_PRINCIPAL.test(text)) return NO_PRINCIPAL;
  const dead = kind === 'known_hosts' && text.includes('[') && DEAD_NAMES.find(([sign]) => sign.test(text));
  if (dead) return dead[1];
  const suspect = SUSPICIOUS.test(text) ? text.replace(BASE64_FIELD, ' ') : undefined;
  const cause = suspect === undefined ? undefined : ALWAYS.find(([sign]) => sign.test(suspect))?.[1];
  return cause ?? (comment !== undefined && ANOTHER_KEY.test(comment) ? RUN_TOGETHER : undefined);
}
