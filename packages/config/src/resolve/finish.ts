// From the values that the files gave to those that ssh uses.
import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { Expander } from '../keywords/keyword.js';
import { SETTING_NAMES } from '../keywords/names.js';
import { KEYWORDS } from '../keywords/table.js';
import type { HostSettings, Origin, Settings } from '../settings.js';
import { requireSafeUser } from './destination.js';
import { ALL_TOKENS, expanderFor, type Facts } from './expander.js';
import { at, type Progress } from './progress.js';

export function finish(progress: Progress): HostSettings {
  const { host, context, values, origins, vendor } = progress;
  applyRules(progress);
  values.hostKeyAlias &&= lowerCaseHost(values.hostKeyAlias);
  const factsNow = (): Facts => ({ ...progress.facts, alias: values.hostKeyAlias ?? host });
  requireNoJumpLoop(progress);
  if (origins.user?.[0])
    values.user = at(origins.user[0], () =>
      expandedUser(values.user, expanderFor(factsNow(), context, ALL_TOKENS.replace(/[Cr]/g, ''))),
    );

  const expander = expanderFor(factsNow(), context);
  const problems: (Origin & { message: string })[] = [];
  const unexpanded: Partial<Record<keyof Settings, readonly string[]>> = {};
  function expand<Name extends keyof Settings>(name: Name): void {
    const keyword = KEYWORDS[name];
    const [origin] = origins[name] ?? [];
    if (keyword.isExpandedLate) unexpanded[name] = [keyword.print(values[name]) ?? []].flat();
    const fault = attempt(() =>
      at(origin, () => keyword.expand && progress.set(name, keyword.expand(values[name], expander))),
    );
    if (fault && !(keyword.isExpandedLate && origin)) throw fault;
    if (fault && origin) problems.push({ ...origin, message: fault.message });
  }
  // ssh expands these on connecting. Each has a line of its own, and a bad one must not spoil the others.
  function expandEach(name: 'identityFile' | 'certificateFile'): void {
    unexpanded[name] = values[name];
    values[name] = values[name].flatMap((written, index) => {
      if (written.toLowerCase() === 'none') return [];
      const origin = origins[name]?.[index];
      const path = attempt(() => at(origin, () => expander.path(written)));
      if (typeof path === 'string') return path;
      if (!origin) throw path;
      problems.push({ ...origin, message: path.message });
      return written;
    });
  }
  for (const name of SETTING_NAMES) {
    if (name === 'identityFile' || name === 'certificateFile') expandEach(name);
    else expand(name);
  }

  const lined = Object.entries(origins).filter(([, lines]) => lines.length > 0);
  return {
    host,
    ...values,
    agentSocket: agentSocketOf(progress),
    asksSessionType: progress.asksSessionType,
    ...(progress.fixesHostKeyOrder && { fixesHostKeyOrder: true }),
    vendor,
    origins: Object.fromEntries(lined),
    problems,
    unexpanded,
  };
}

/** Where one keyword bears on another. */
function applyRules({ values, origins, context }: Progress): void {
  if (values.clearAllForwardings)
    Object.assign(values, { localForward: [], remoteForward: [], dynamicForward: [], tunnel: false });
  const [onlyFile, another] = origins.userKnownHostsFile ? values.userKnownHostsFile : ['~/.ssh/known_hosts'];
  if (!origins.updateHostKeys)
    values.updateHostKeys = !values.verifyHostKeyDNS && onlyFile === '~/.ssh/known_hosts' && !another;
  if (values.proxyJump.length > 0) values.proxyUseFdpass = false;
  if (
    values.updateHostKeys === 'ask' &&
    ((values.controlPersist && values.controlPath) ||
      values.remoteCommand ||
      context.command ||
      values.logLevel === 'QUIET' ||
      values.logLevel === 'FATAL' ||
      values.logLevel === 'ERROR')
  )
    values.updateHostKeys = false;
  at(origins.connectionAttempts?.[0], () => {
    if (values.connectionAttempts === 0) throw new SshwireError('malformed', 'ConnectionAttempts must be at least 1');
  });
}

function requireNoJumpLoop({ values: { proxyJump, hostName, port, user }, origins }: Progress): void {
  const last = proxyJump.at(-1);
  at(origins.proxyJump?.[0], () => {
    if (last?.host === hostName && (last.port ?? 22) === port && (last.user ?? user) === user)
      throw new SshwireError('malformed', 'the host would be reached by a jump through itself');
  });
}

function expandedUser(user: string, { text }: Expander): string {
  const expanded = text(user);
  return expanded === user ? user : requireSafeUser(expanded);
}

function agentSocketOf({
  values: { identityAgent = 'SSH_AUTH_SOCK' },
  context: { variables = {} },
}: Progress): string | undefined {
  if (identityAgent === 'none') return undefined;
  const [, name] = /^(?:\$|(?=SSH_AUTH_SOCK$))(\w+)$/.exec(identityAgent) ?? [];
  return (name ? Object.hasOwn(variables, name) && variables[name] : identityAgent) || undefined;
}
