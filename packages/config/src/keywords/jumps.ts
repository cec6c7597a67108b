import { decodeText, fromHex } from '@sshwire/wire/bytes';
import type { Jump } from '../settings.js';
import { badValue, type Keyword } from './keyword.js';
import { portNumber } from './simple.js';

const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:/[][^:/]*))(?::(.*))?$/s;
const URI = /^ssh:\/\/(?:([^@]*)@)?([^/]*)\/?$/s;
const DOMAIN = /^(?!.*\.\.)[A-Za-z0-9_][\w.-]*$/;

/** ssh prints all hops but the last as they were written. */
const written = new WeakMap<Jump, string>();

export const jumps: Keyword<readonly Jump[]> = {
  fallback: [],
  read({ raw }) {
    const text = (raw.replace(/^[\s=]+/, '').split('#', 1)[0] ?? '').trimEnd();
    return text.toLowerCase() === 'none' ? [] : text.split(',').map(parseJump);
  },
  expand: (hops, { tokens }) =>
    hops.map(({ host, user, port }) => ({ host: tokens(host, 'hknpr'), user: user && tokens(user, 'hknpr'), port })),
  isExpandedLate: true,
  print: (hops) =>
    hops.map((hop, index) => (index < hops.length - 1 && written.get(hop)) || printJump(hop)).join(',') || undefined,
  isRaw: true,
};

function parseJump(text: string): Jump {
  const at = text.lastIndexOf('@');
  if (at === 0) throw badJump(text);
  const jump = parseUri(text) ?? { ...hostAndPort(text.slice(at + 1)), user: at < 0 ? undefined : text.slice(0, at) };
  written.set(jump, text);
  return jump;
}

/** Nothing unless it starts with `ssh://`. */
export function parseUri(text: string): Jump | undefined {
  if (!text.startsWith('ssh://')) return undefined;
  const [, userInfo, rest = ''] = URI.exec(text) ?? [];
  const user = userInfo?.split(';', 1)[0];
  const { host, port } = hostAndPort(rest);
  if (user === '' || !DOMAIN.test(host) || /%(?![0-9a-f]{2})|%00/i.test(user ?? '')) throw badJump(text);
  const decoded = user
    ?.replaceAll('+', ' ')
    .replace(/(?:%..)+/g, (escapes) => decodeText(fromHex(escapes.replaceAll('%', ''))));
  return { host: host.replace(/\.$/, ''), port, user: decoded };
}

function hostAndPort(text: string): Pick<Jump, 'host' | 'port'> {
  const [, bracketed, host = bracketed, port] = HOST_AND_PORT.exec(text) ?? [];
  if (!host) throw badJump(text);
  return { host, port: port ? portNumber(port) : undefined };
}

function printJump({ user, host, port }: Jump): string {
  return `${user ? `${user}@` : ''}${/:|^[\d.]+$/.test(host) ? `[${host}]` : host}${port ? `:${port}` : ''}`;
}

function badJump(text: string): Error {
  return badValue(text, '[user@]host[:port] or ssh://[user@]host[:port]');
}
