import { requireOptions } from '@sshwire/wire/support';
import { parseSshConfig, requireParsed, type SshConfig } from '../file.js';
import { formatEntry } from '../format.js';
import { portNumber } from '../keywords/simple.js';
import type { HostSettings } from '../settings.js';
import { entryOf, type KeywordValue } from '../value.js';
import { type ResolveContext, requireContext } from './context.js';
import { parseDestination, requireSafeUser } from './destination.js';
import { finish } from './finish.js';
import { fixHostName } from './host-name.js';
import { runPass } from './pass.js';
import { Progress } from './progress.js';

/**
 * The settings that ssh would use for `[user@]host` or an `ssh://` address. It throws where ssh would stop, with the file and
 * line. It runs nothing and looks up no name: where the result would depend on that, it is `unsupported`.
 */
export function resolveHost(config: SshConfig, destination: string, context: ResolveContext): HostSettings {
  requireParsed(config);
  requireContext(context);
  const typed = parseDestination(destination);
  const [user, port] = [context.user ?? typed.user, context.port ?? typed.port];
  const progress = new Progress(typed.host, context);
  if (user !== undefined) progress.set('user', requireSafeUser(user));
  if (port !== undefined) progress.set('port', portNumber(String(port)));
  if (context.tag !== undefined) progress.set('tag', context.tag);

  runPass(config, progress, overridesOf(context));
  fixHostName(progress);
  progress.isFinalPass = true;
  if (progress.wantsFinalPass || progress.values.canonicalizeHostname) runPass(config, progress);
  return finish(progress);
}

function overridesOf({ overrides = {} }: ResolveContext): SshConfig {
  const lines = Object.entries(requireOptions(overrides)).flatMap(([keyword, value]) =>
    value === undefined
      ? []
      : (isOneEach(keyword, value) ? value : [value]).map((each) => formatEntry(entryOf(keyword, each))),
  );
  return parseSshConfig(lines.join('\n'), 'overrides');
}

/** These take a line for each file. */
function isOneEach(keyword: string, value: KeywordValue): value is readonly string[] {
  return Array.isArray(value) && value.length > 1 && /^(?:identity|certificate)file$/i.test(keyword);
}
