import type { Permissions } from '@sshwire/certs';
import { formatTime, parseTime } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers, requireOptions } from '@sshwire/wire/support';
import { formatList, formatOption, malformedOption, readOptions, unknownOption } from '../lines/options.js';
import { type Endpoint, formatEndpoint, parseEndpoint } from './endpoint.js';

/** The options of a line, as sshd(8) describes them. One that the line does not set is absent. */
export interface AuthorizedKeyOptions extends Partial<Permissions> {
  /** Permissions that are absent are then off, instead of on. */
  readonly restrict?: boolean;
  readonly certAuthority?: boolean;
  readonly touchRequired?: boolean;
  readonly verifyRequired?: boolean;
  readonly command?: string;
  readonly from?: readonly string[];
  readonly principals?: readonly string[];
  /** The last second at which the line is valid. */
  readonly expiryTime?: Date;
  readonly environment?: Readonly<Record<string, string>>;
  readonly permitOpen?: readonly Endpoint[];
  readonly permitListen?: readonly Endpoint[];
  readonly tunnel?: number | 'any';
}

type Draft = { -readonly [Name in keyof AuthorizedKeyOptions]: AuthorizedKeyOptions[Name] };

interface ValuedOption {
  readonly member: keyof AuthorizedKeyOptions;
  readonly maxCount: number;
  /** Takes all the values that the line gives this option. */
  read(values: readonly [string, ...string[]]): Draft;
  write(options: AuthorizedKeyOptions): readonly string[] | undefined;
}

const PERMISSIONS = [
  ['port-forwarding', 'portForwarding'],
  ['agent-forwarding', 'agentForwarding'],
  ['X11-forwarding', 'x11Forwarding'],
  ['pty', 'pty'],
  ['user-rc', 'userRc'],
] as const;
const NEGATABLE = [...PERMISSIONS, ['touch-required', 'touchRequired'], ['verify-required', 'verifyRequired']] as const;
// `restrict` is written first, because it undoes the permissions before it.
const PLAIN = [
  ['restrict', 'restrict'],
  ['cert-authority', 'certAuthority'],
] as const;

const MAX_TUNNEL = 2 ** 31 - 3;

const VALUED = new Map<string, ValuedOption>([
  [
    'command',
    valued(
      'command',
      1,
      ([command]) => command,
      (command) => [command],
    ),
  ],
  [
    'from',
    valued(
      'from',
      1,
      ([list]) => list.split(','),
      (from) => [formatList(from, 'from')],
    ),
  ],
  [
    'principals',
    valued(
      'principals',
      1,
      ([list]) => list.split(','),
      (names) => [formatList(names, 'principals')],
    ),
  ],
  ['expiry-time', valued('expiryTime', Infinity, earliestTime, (time) => [formatTime(time)])],
  ['environment', valued('environment', 1025, readEnvironment, writeEnvironment)],
  ['permitopen', valued('permitOpen', 4097, (values) => values.map(parseEndpoint), writeEndpoints)],
  [
    'permitlisten',
    valued(
      'permitListen',
      4097,
      (values) => values.map((text) => parseEndpoint(text.includes(':') ? text : `*:${text}`)),
      writeEndpoints,
    ),
  ],
  [
    'tunnel',
    valued(
      'tunnel',
      Infinity,
      (values) => values.map(readTunnel).at(-1) ?? 'any',
      (tunnel) => [String(tunnel)],
    ),
  ],
]);

export function parseOptions(text: string): AuthorizedKeyOptions {
  const options: Draft = {};
  const values = new Map<ValuedOption, [string, ...string[]]>();
  for (const { name, value } of readOptions(text)) {
    if (value === undefined) {
      applyFlag(options, name);
      continue;
    }
    const option = VALUED.get(name);
    if (!option) throw unknownOption(name);
    const earlier = values.get(option);
    if (!earlier) values.set(option, [value]);
    else if (earlier.push(value) > option.maxCount) throw malformedOption(name, 'appears too often');
  }
  for (const [option, given] of values) Object.assign(options, option.read(given));
  return options;
}

/** The first word in any text that authorized_keys would take for an option, or known_hosts for a marker. Never fails. */
export function findOptionName(text: string): string | undefined {
  for (const [, word = '', sign] of text.matchAll(/(?<![\w/+-])([\w-]+)(?![\w/+@-])(\s?=)?/g)) {
    const name = word.toLowerCase();
    if (sign ? VALUED.has(name) : flagNamed(name)) return word;
  }
  return /@revoked\b/i.exec(text)?.[0];
}

export function formatOptions(options: AuthorizedKeyOptions): string {
  const flags = [...PLAIN, ...NEGATABLE];
  requireKnownMembers(options, [
    ...flags.map(([, member]) => member),
    ...[...VALUED.values()].map(({ member }) => member),
  ]);
  if (flags.some(([, member]) => options[member] !== undefined && typeof options[member] !== 'boolean')) {
    throw new SshwireError('invalid-argument', 'an option that is a flag must be true or false');
  }
  const text = [
    ...PLAIN.flatMap(([name, member]) => (options[member] ? name : [])),
    ...NEGATABLE.flatMap(([name, member]) =>
      options[member] === undefined ? [] : `${options[member] ? '' : 'no-'}${name}`,
    ),
    ...[...VALUED].flatMap(([name, option]) => option.write(options)?.map((value) => formatOption(name, value)) ?? []),
  ].join(',');
  // Whatever we would refuse to read, OpenSSH would skip.
  parseOptions(text);
  return text;
}

function valued<Member extends keyof AuthorizedKeyOptions>(
  member: Member,
  maxCount: number,
  read: (values: readonly [string, ...string[]]) => NonNullable<AuthorizedKeyOptions[Member]>,
  write: (value: NonNullable<AuthorizedKeyOptions[Member]>) => readonly string[],
): ValuedOption {
  return {
    member,
    maxCount,
    read: (values) => ({ [member]: read(values) }),
    write(options) {
      const value = options[member];
      if (value === null) throw new SshwireError('invalid-argument', `the option ${member} cannot be null`);
      return value === undefined ? undefined : write(value);
    },
  };
}

function flagNamed(name: string): (typeof PLAIN | typeof NEGATABLE)[number][1] | undefined {
  const plain = PLAIN.find(([flag]) => flag === name);
  const negatable = NEGATABLE.find(([flag]) => flag.toLowerCase() === name.replace(/^no-/, ''));
  return (plain ?? negatable)?.[1];
}

function applyFlag(options: Draft, name: string): void {
  const member = flagNamed(name);
  if (!member) throw unknownOption(name);
  options[member] = !name.startsWith('no-');
  if (member === 'restrict') for (const [, permission] of PERMISSIONS) delete options[permission];
}

function earliestTime(values: readonly string[]): Date {
  const earliest = values.reduce((time, text) => Math.min(time, parseTime(text).getTime()), Infinity);
  if (earliest === 0) throw malformedOption('expiry-time', 'must be after 1970 began');
  return new Date(earliest);
}

/** The first value for each name wins. */
function readEnvironment(values: readonly string[]): Record<string, string> {
  const variables = new Map<string, string>();
  for (const assignment of values) {
    const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(assignment) ?? [];
    if (!name) throw malformedOption('environment', 'must be NAME=value, with letters, digits and _ in the name');
    if (!variables.has(name)) variables.set(name, value);
  }
  return Object.fromEntries(variables);
}

function writeEnvironment(variables: Readonly<Record<string, string>>): string[] {
  if (Symbol.iterator in requireOptions(variables))
    throw new SshwireError('invalid-argument', 'environment must be a plain object');
  if (Object.keys(variables).some((name) => name.includes('=')))
    throw malformedOption('environment', 'cannot have = in a name');
  return Object.entries(variables).map(([name, value]) => `${name}=${value}`);
}

function writeEndpoints(endpoints: readonly Endpoint[]): string[] {
  if (Array.isArray(endpoints) && endpoints.length > 0) return endpoints.map(formatEndpoint);
  throw new SshwireError(
    'malformed',
    'an empty list of endpoints would permit all; set portForwarding to false instead',
  );
}

function readTunnel(text: string): number | 'any' {
  if (text.toLowerCase() === 'any') return 'any';
  if (/^[ \t]*\+?\d+$/.test(text) && Number(text) <= MAX_TUNNEL) return Number(text);
  throw malformedOption('tunnel', 'must be a device number or "any"');
}
