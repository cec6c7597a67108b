import { SshwireError } from '@sshwire/wire';
import { SETTING_NAMES } from './keywords/names.js';
import { KEYWORDS } from './keywords/table.js';
import type { HostSettings, Origin, Settings } from './settings.js';

/** One line of `ssh -G`. */
export interface SettingLine {
  readonly keyword: string;
  readonly value: string;
  /** Empty for a default, or for what the destination gave. */
  readonly origins: readonly Origin[];
}

/** `keyword value` lines, as `ssh -G` prints them. What is not from `resolveHost` is `invalid-argument`. */
export function formatHostSettings(settings: HostSettings): string {
  return explainHostSettings(settings)
    .map(({ keyword, value }) => `${keyword} ${value}\n`)
    .join('');
}

/** The lines of `formatHostSettings`, each with where its value came from. It fails as that does. */
export function explainHostSettings(settings: HostSettings): SettingLine[] {
  if (typeof settings?.origins !== 'object')
    throw new SshwireError('invalid-argument', 'expected what resolveHost returns');
  const plain = ([keyword, value]: [string, string]): SettingLine => ({ keyword, value, origins: [] });
  return [
    plain(['host', settings.host]),
    ...SETTING_NAMES.flatMap((name) => linesOf(name, settings)),
    ...Object.entries(settings.vendor).map(plain),
  ];
}

function linesOf<Name extends keyof Settings>(name: Name, settings: HostSettings): SettingLine[] {
  const plain: Settings = settings;
  const values = settings.unexpanded[name] ?? [KEYWORDS[name].print(plain[name]) ?? []].flat();
  const origins = settings.origins[name] ?? [];
  // ssh has this one capital.
  const keyword = name.toLowerCase().replace('permittedcnames', 'Permittedcnames');
  const isOneEach = values.length === origins.length && name !== 'sendEnv';
  return values.map((value, index) => ({
    keyword,
    value,
    origins: isOneEach ? origins.slice(index, index + 1) : origins,
  }));
}
