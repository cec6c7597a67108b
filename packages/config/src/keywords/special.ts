// Keywords with a syntax of their own.
import { lowerCaseHost, matchesPattern, parseDuration } from '@sshwire/text/match';
import type { Settings } from '../settings.js';
import { badValue, type Keyword, MAX_ITEMS, onlyValue, tooMany, valuesOf } from './keyword.js';
import { list, oneOf, portNumber, wholeNumber, YES_OR_NO } from './simple.js';

type Row<Name extends keyof Settings> = Keyword<Settings[Name]>;

const USUAL_KEYSTROKE_INTERVAL = 20;
const SIZE_UNITS = 'bkmgtpe';
const QUALITIES = /^(?:af[1-4][1-3]|cs[0-7]|ef|le|va|none)$/;
/** OpenSSH 10 ignores these, and lets the system choose. */
const OLD_QUALITIES = /^(?:lowdelay|throughput|reliability)$/;

export const sendEnv: Row<'sendEnv'> = {
  fallback: [],
  read(line) {
    const names = valuesOf(line, Infinity);
    const assignment = names.find((name) => name.includes('='));
    if (assignment) throw badValue(assignment, "a variable's name; SetEnv gives values");
    return names;
  },
  combine(earlier = [], later) {
    let names = [...earlier];
    for (const name of later) {
      if (name.startsWith('-')) names = names.filter((other) => !matchesPattern(other, name.slice(1)));
      else names.push(name);
      if (names.length > MAX_ITEMS) throw tooMany();
    }
    return names;
  },
  print: (names) => names,
};

export const setEnv: Row<'setEnv'> = {
  fallback: {},
  read(line) {
    const variables = new Map<string, string>();
    for (const assignment of valuesOf(line, Infinity)) {
      const [, name, value = ''] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
      if (name === undefined) throw badValue(assignment, 'NAME=value');
      if (!variables.has(name)) variables.set(name, value);
    }
    return Object.fromEntries(variables);
  },
  expand: (variables, { text }) =>
    Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, text(value)])),
  print: (variables) => Object.entries(variables).map(([name, value]) => `${name}=${value}`),
};

export const identityAgent: Row<'identityAgent'> = {
  fallback: undefined,
  read: (line, variables) => agentPath(onlyValue(line), variables),
  expand: (socket, { path }) => socket && path(socket),
  print: (socket) => socket,
};

export const forwardAgent: Row<'forwardAgent'> = {
  fallback: { isOn: false, socket: undefined },
  read(line, variables) {
    const text = onlyValue(line);
    const isFlag = Object.hasOwn(YES_OR_NO, text.toLowerCase());
    return isFlag
      ? { isOn: oneOf(YES_OR_NO, text), socket: undefined }
      : { isOn: true, socket: agentPath(text, variables) };
  },
  combine: (earlier, later) =>
    earlier && (earlier.socket || !later.socket) ? earlier : { ...later, isOn: earlier?.isOn ?? later.isOn },
  expand: ({ isOn, socket }, { path }) => ({ isOn, socket: socket && path(socket) }),
  print: ({ isOn, socket }) => socket ?? (isOn ? 'yes' : 'no'),
};

function agentPath(text: string, variables: (text: string) => string): string {
  variables(text);
  if (/^\$(?!\{)/.test(text) && !/^\$\w+$/.test(text)) throw badValue(text, "a variable's name");
  return text;
}

export const addKeysToAgent: Row<'addKeysToAgent'> = {
  fallback: { mode: false, lifetime: 0 },
  read(line) {
    const [first, second] = valuesOf(line, 2);
    if (second === undefined && /^[\d.]/.test(first)) return { mode: true, lifetime: parseDuration(first) };
    const mode = oneOf<boolean | 'ask' | 'confirm'>(
      second === undefined ? { ...YES_OR_NO, ask: 'ask', confirm: 'confirm' } : { confirm: 'confirm' },
      first,
    );
    return { mode, lifetime: parseDuration(second ?? '0') };
  },
  print: ({ mode, lifetime }) => (lifetime === 0 ? String(mode) : `${mode === 'confirm' ? 'confirm ' : ''}${lifetime}`),
};

export const controlPersist: Row<'controlPersist'> = {
  fallback: false,
  read: (line) =>
    /^(?:yes|no|true|false)$/.test(onlyValue(line))
      ? oneOf(YES_OR_NO, onlyValue(line))
      : parseDuration(onlyValue(line)) || true,
  print: (value) => (typeof value === 'number' ? String(value) : value ? 'yes' : 'no'),
};

export const obscureKeystrokeTiming: Row<'obscureKeystrokeTiming'> = {
  fallback: USUAL_KEYSTROKE_INTERVAL,
  read(line) {
    const text = onlyValue(line);
    if (/^(?:yes|no|true|false)$/.test(text)) return oneOf(YES_OR_NO, text) ? USUAL_KEYSTROKE_INTERVAL : 0;
    const interval = text.startsWith('interval:') ? wholeNumber(text.slice('interval:'.length), 1000) : 0;
    if (interval === 0) throw badValue(text, 'yes, no or interval:MILLISECONDS');
    return interval;
  },
  print: (interval) => (interval === USUAL_KEYSTROKE_INTERVAL ? 'yes' : String(interval || 'no')),
};

export const escapeChar: Row<'escapeChar'> = {
  fallback: '~',
  read(line) {
    const text = onlyValue(line);
    if (!/^(?:none|[ -~]|\^[@-~])$/.test(text)) throw badValue(text, 'one character, ^ and a letter, or none');
    return text.length === 2 ? String.fromCharCode(text.charCodeAt(1) & 0x1f) : text;
  },
  print: (text) =>
    text < ' '
      ? `\\^${String.fromCharCode(text.charCodeAt(0) + 0x40)}`
      : text.replace('\\', '\\\\').replace(' ', '\\040'),
};

export const ipQoS: Row<'ipQoS'> = {
  fallback: ['ef', 'cs0'],
  read(line) {
    const [interactive = '', bulk = interactive] = valuesOf(line, 2).map((text) => text.toLowerCase());
    return [interactive, bulk].map((text) => {
      if (OLD_QUALITIES.test(text)) return 'none';
      return QUALITIES.test(text) ? text : `0x${wholeNumber(text, 255).toString(16).padStart(2, '0')}`;
    });
  },
  print: (qualities) => qualities.join(' '),
};

export const rekeyLimit: Row<'rekeyLimit'> = {
  fallback: { bytes: 0, seconds: 0 },
  read(line) {
    const [size, time] = valuesOf(line, 2);
    const [, digits, unit = ''] = /^(\d+(?:\.\d*)?)([bkmgtpe]?)$/i.exec(size === 'default' ? '0' : size) ?? [];
    const bytes = Math.floor(Number(digits) * 1024 ** SIZE_UNITS.indexOf(unit.toLowerCase()));
    if (!(bytes === 0 || bytes >= 16)) throw badValue(size, 'a size of at least 16 bytes, such as 1G');
    return { bytes, seconds: time === undefined || time === 'none' ? undefined : parseDuration(time) };
  },
  combine: (earlier, later) =>
    earlier && (earlier.seconds !== undefined || later.seconds === undefined)
      ? earlier
      : { ...later, bytes: earlier?.bytes ?? later.bytes },
  print: ({ bytes, seconds = 0 }) => `${bytes} ${seconds}`,
};

export const tunnelDevice: Row<'tunnelDevice'> = {
  fallback: 'any:any',
  read(line) {
    const [, local = '', remote = 'any'] = /^([^:]*)(?::(.*))?$/s.exec(onlyValue(line).toLowerCase()) ?? [];
    return [local, remote].map((unit) => (unit === 'any' ? unit : wholeNumber(unit))).join(':');
  },
  print: String,
};

export const streamLocalBindMask: Row<'streamLocalBindMask'> = {
  fallback: 0o177,
  read(line) {
    const mask = Number.parseInt(onlyValue(line), 8);
    if (!(mask >= 0 && mask <= 0o777)) throw badValue(onlyValue(line), 'an octal mask');
    return mask;
  },
  // Here ssh lets the last line win.
  combine: (_, later) => later,
  print: (mask) => `0${mask.toString(8)}`,
};

export const canonicalDomains: Row<'canonicalDomains'> = list([], (domain) => {
  if (!/^(?!.*\.\.)\w[\w.-]*$/.test(domain)) throw badValue(domain, 'a domain');
  return lowerCaseHost(domain).replace(/\.$/, '');
});

export const permittedCnames: Row<'canonicalizePermittedCNAMEs'> = list([], (rule) => {
  if (!/^\*$|:./.test(rule)) throw badValue(rule, 'source_domains:target_domains');
  return rule === '*' ? '*:*' : lowerCaseHost(rule);
});

export const channelTimeout: Row<'channelTimeout'> = list([], (rule) => {
  const [, time] = /^[^=]+=(.*)$/s.exec(rule) ?? [];
  if (time === undefined) throw badValue(rule, 'type=time');
  parseDuration(time);
  return rule;
});

export const permitRemoteOpen: Row<'permitRemoteOpen'> = list(['any'], (target, _, { length }) => {
  if (target.toLowerCase() === 'any' && length > 1) throw badValue(target, 'allowed beside other targets');
  const [, port] = /^(?:\[[^\]]*\]|[^:/]*):(.*)$/s.exec(target) ?? [];
  if (port === undefined && target.toLowerCase() !== 'any') throw badValue(target, 'host:port, any or none');
  if (port !== undefined && port !== '*') portNumber(port);
  return target;
});
