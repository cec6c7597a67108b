import { isInNetworkList, lowerCaseHost, matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import type { Criterion } from '../criteria.js';
import { expanderFor } from './expander.js';
import type { Progress } from './progress.js';

/** Whether a block applies. Text says what the answer depends on that we may not or cannot find out. */
export type Applies = boolean | string;

const VERSION = 'OpenSSH_10.5p1';

const isListed = (text: string, list: string): boolean => matchPatternList(text, list.split(',')) === 'match';
const isHostListed = (host: string, list: string): boolean => isListed(lowerCaseHost(host), lowerCaseHost(list));
/** If there is none, only "" matches, and not even *. */
const isGivenAndListed = (text: string | undefined, list: string): boolean =>
  text ? isListed(text, list) : list === '';

const TESTS: Readonly<Record<Criterion['name'], (value: string, progress: Progress) => Applies>> = {
  all: () => true,
  final: (_, { isFinalPass }) => isFinalPass,
  canonical: (_, { isFinalPass }) => isFinalPass,
  host: (list, { facts }) => isHostListed(facts.hostName, list),
  originalhost: (list, { host }) => isHostListed(host, list),
  user: (list, { values }) => isListed(values.user, list),
  localuser: (list, { context }) => isListed(context.localUser, list),
  version: (list) => isListed(VERSION, list),
  tagged: (list, { values }) => isGivenAndListed(values.tag, list),
  command: (list, { context }) => isGivenAndListed(context.command, list),
  sessiontype: (list, { values: { sessionType }, context }) =>
    isListed(sessionType === 'default' ? (context.command ? 'exec' : 'shell') : sessionType, list),
  localnetwork: (list, { context }) =>
    context.localAddresses?.some((address) => isInNetworkList(address, list)) ??
    'Match localnetwork, which needs localAddresses',
  exec(command, progress) {
    if (!progress.context.exec) return "Match exec, which runs only with allowCommands, or a context's exec";
    const result = progress.context.exec(commandOf(command, progress));
    if (typeof result === 'boolean') return result;
    throw new SshwireError('invalid-argument', 'exec must return a boolean, so it cannot be async');
  },
};

export function matchApplies(criteria: readonly Criterion[], progress: Progress): Applies {
  let applies: Applies = true;
  for (const { name, isNegated, value } of criteria) {
    if (name === 'final' && !isNegated) progress.wantsFinalPass = true;
    // A bad token stops ssh even where the command is not run.
    if (name === 'exec') commandOf(value, progress);
    if (applies === false) continue;
    progress.asksSessionType ||= name === 'sessiontype';
    const result = TESTS[name](value, progress);
    applies = both(applies, typeof result === 'boolean' ? result !== isNegated : result);
  }
  return applies;
}

export function nameForHostLines({ host, isFinalPass, values }: Progress): string {
  return isFinalPass ? values.hostName : host;
}

export function hostApplies(patterns: readonly string[], progress: Progress): boolean {
  const name = nameForHostLines(progress);
  // Most blocks name one host, and a file may have thousands.
  return (
    patterns.some((pattern) => pattern === name || /[*?]/.test(pattern)) && matchPatternList(name, patterns) === 'match'
  );
}

export function both(left: Applies, right: Applies): Applies {
  return left === true || right === false ? right : left;
}

function commandOf(command: string, { facts, context }: Progress): string {
  return expanderFor(facts, context).tokens(command);
}
