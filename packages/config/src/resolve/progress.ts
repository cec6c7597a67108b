import { SshwireError } from '@sshwire/wire';
import { MAX_ITEMS, tooMany } from '../keywords/keyword.js';
import { SETTING_NAMES } from '../keywords/names.js';
import { KEYWORDS } from '../keywords/table.js';
import type { Origin, Settings } from '../settings.js';
import type { ResolveContext } from './context.js';
import { expanderFor, type Facts } from './expander.js';

export type Values = { -readonly [Name in keyof Settings]: Settings[Name] };

/** The values so far, and where they came from. */
export class Progress {
  readonly host: string;
  readonly context: ResolveContext;
  readonly values: Values = defaults();
  /** A keyword is here once it is set, even if by no line. */
  readonly origins: Partial<Record<keyof Settings, Origin[]>> = {};
  readonly vendor: Record<string, string> = {};
  isFinalPass = false;
  wantsFinalPass = false;
  asksSessionType = false;
  fixesHostKeyOrder = false;

  constructor(host: string, context: ResolveContext) {
    this.host = host;
    this.context = context;
    this.values.user = context.localUser;
    this.values.hostName = '%h';
  }

  /** What a keyword would become with this later value; nothing if what it has stands. */
  after<Name extends keyof Settings>(name: Name, later: Settings[Name]): { value: Settings[Name] } | undefined {
    const { combine } = KEYWORDS[name];
    const { values, origins } = this;
    const isShutOut =
      name === 'proxyJump' ? origins.proxyCommand : name === 'proxyCommand' && values.proxyJump.length > 0;
    if (isShutOut || (origins[name] && !combine)) return undefined;
    const value = combine ? combine(origins[name] && values[name], later) : later;
    return origins[name] && value === values[name] ? undefined : { value };
  }

  set<Name extends keyof Settings>(name: Name, value: Settings[Name], origin?: Origin): void {
    this.values[name] = value;
    this.origins[name] ??= [];
    if (origin) this.origins[name].push(origin);
    // A line may cost as much as all before it, as with SendEnv -NAME.
    if (this.origins[name].length > 2 * MAX_ITEMS) throw tooMany();
  }

  get facts(): Facts {
    const { host, values, context } = this;
    const known = {
      host,
      hostName: host,
      alias: host,
      port: values.port,
      user: values.user,
      jumpHost: values.proxyJump.at(-1)?.host ?? '',
    };
    const hostName = this.isFinalPass ? values.hostName : expanderFor(known, context).tokens(values.hostName, 'h');
    return { ...known, hostName, alias: values.hostKeyAlias ?? hostName };
  }
}

function defaults(): Values {
  return Object.assign({}, ...SETTING_NAMES.map((name) => ({ [name]: KEYWORDS[name].fallback })));
}

/** Runs `action`, and gives an error that has no place yet this one. */
export function at<T>(origin: Origin | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SshwireError) || !origin || error.line !== undefined) throw error;
    throw new SshwireError(error.code, origin.file ? `${origin.file}: ${error.reason}` : error.reason, {
      line: origin.line,
      cause: error.cause,
    });
  }
}
