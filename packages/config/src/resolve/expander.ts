import { sha1 } from '@noble/hashes/legacy.js';
import { SshwireError } from '@sshwire/wire';
import { encodeText, inThisRealm, toHex } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import type { Expander } from '../keywords/keyword.js';
import type { ResolveContext } from './context.js';

/** What tokens stand for, as far as it is known. */
export interface Facts {
  readonly host: string;
  readonly hostName: string;
  readonly port: number;
  readonly user: string;
  readonly alias: string;
  readonly jumpHost: string;
  /** The tokens of one keyword alone, by their letters. */
  readonly own?: Readonly<Record<string, string>>;
}

export const ALL_TOKENS = 'CLdhijklnpru';

export function expanderFor(facts: Facts, context: ResolveContext, usualLetters: string = ALL_TOKENS): Expander {
  const { localHost, uid, localUser } = context;
  const { host, hostName, port, user, alias, jumpHost } = facts;
  const values: Readonly<Record<string, () => string | undefined>> = {
    C: () => localHost && toHex(sha1(inThisRealm(encodeText(`${localHost}${hostName}${port}${user}${jumpHost}`)))),
    L: () => localHost?.split('.', 1)[0],
    d: () => context.home,
    h: () => hostName,
    i: () => uid?.toString(),
    j: () => jumpHost,
    k: () => alias,
    l: () => localHost,
    n: () => host,
    p: () => String(port),
    r: () => user,
    u: () => localUser,
  };

  function tokenValue(letter: string, letters: string, whole: string): string {
    if (letter === '%') return letter;
    if (letter === '' || !letters.includes(letter))
      throw new SshwireError(
        'malformed',
        /%[A-Za-z_]{3,}%/.test(whole)
          ? 'ssh does not expand a Windows variable such as %USERPROFILE%; write ~ for the home folder, or the whole path'
          : `${quoteName(`%${letter}`)} is not a token here; write %% for a percent sign`,
      );
    const value = values[letter]?.() ?? facts.own?.[letter];
    if (value === undefined) throw new SshwireError('unsupported', `%${letter} needs localHost and uid in the context`);
    return value;
  }

  const text = (value: string): string =>
    value.replace(/%(.?)|\$\{[^}]*\}?/gs, (match, letter?: string) =>
      letter === undefined ? withVariables(match, context) : tokenValue(letter, usualLetters, value),
    );
  const home = (value: string): string => withHome(value, context);
  return {
    home,
    text,
    path: (value) => text(home(value)),
    tokens: (value, letters = usualLetters) =>
      value.replace(/%(.?)/gs, (_, letter: string) => tokenValue(letter, letters, value)),
  };
}

/** A variable that is not set is `unavailable`. */
export function withVariables(text: string, { variables = {} }: ResolveContext): string {
  return text.replace(/\$\{([^}]*)(\}?)/g, (_, name: string, closing: string) => {
    if (!closing || !name) throw new SshwireError('malformed', 'a variable is written as $ and its name in braces');
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value === undefined) throw new SshwireError('unavailable', `the variable ${quoteName(name)} is not set`);
    return value;
  });
}

/** Whether the files are for Windows' ssh, by the form of the home folder. */
export function isWindows({ home }: ResolveContext): boolean {
  return /^(?:[A-Za-z]:[/\\]|\\\\)/.test(home);
}

export function withHome(path: string, context: ResolveContext): string {
  const { home, localUser } = context;
  const [start, user] = (isWindows(context) ? /^~([^/\\]*)[/\\]*/ : /^~([^/]*)\/*/).exec(path) ?? [];
  if (!start) return path;
  if (user && user !== localUser)
    throw new SshwireError('unsupported', `the home of ${quoteName(user)} is not known; write the whole path`);
  return `${home.replace(/\/$/, '')}/${path.slice(start.length)}`;
}
