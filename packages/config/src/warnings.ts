// Lines that ssh accepts, and that cannot do what their writer meant.
import { attempt } from '@sshwire/wire/support';
import { hiddenCause } from './causes.js';
import { isForAll, isHead, isPattern, matches } from './edit/blocks.js';
import type { ConfigEntry, SshConfig } from './file.js';
import { isRaw } from './format.js';
import { meaningOf } from './keywords/names.js';
import { includedBy } from './list.js';
import type { ResolveContext } from './resolve/context.js';

/** In these, as in a command, # and odd characters may be meant. */
const FREE_TEXT = /^(?:setEnv|escapeChar|RefuseConnection|)$/;

export function* warningsIn(config: SshConfig, context: ResolveContext): Generator<{ line: number; message: string }> {
  const indentationOf = ({ line }: ConfigEntry): number => config.lines[line - 1]?.text.search(/\S/) ?? 0;
  let [head, previous]: (ConfigEntry | undefined)[] = [];
  for (const entry of config.entries) {
    if (isHead(entry)) [head, previous] = [entry, undefined];
    const meaning = meaningOf(entry.keyword) ?? '';
    const standsApart =
      head && previous && indentationOf(entry) <= indentationOf(head) && indentationOf(previous) > indentationOf(head);
    const message =
      (meaning === 'Host' && commaIn(entry)) ||
      (meaning === 'Include' && head && swallowedInclude(config, entry, head, Boolean(standsApart), context)) ||
      (!isRaw(entry.keyword) && lostBackslash(entry)) ||
      hiddenIn(entry, meaning);
    if (message) yield { line: entry.line, message };
    if (entry !== head && meaning !== 'Include') previous = entry;
  }
}

function hiddenIn({ keyword, raw }: ConfigEntry, meaning: string): string | undefined {
  // Here any # starts a comment.
  if (meaning === 'proxyJump') return hiddenCause(raw.split('#', 1)[0] ?? '');
  if (meaning === 'Match') return hiddenCause(raw.replace(/\b(?:exec|command)[ \t=](?:"[^"]*"|\S*)/gi, ''));
  return isRaw(keyword) || FREE_TEXT.test(meaning) ? undefined : hiddenCause(raw);
}

function commaIn({ values }: ConfigEntry): string | false {
  return (
    values.some((name) => name.includes(',')) &&
    'a comma is part of the name here, so that name matches no host; separate names with spaces alone'
  );
}

/** It is meant for all if it is indented as a head is, or if it defines hosts that the block shuts out. */
function swallowedInclude(
  config: SshConfig,
  include: ConfigEntry,
  head: ConfigEntry,
  standsApart: boolean,
  context: ResolveContext,
): string | false {
  if (isForAll(head)) return false;
  const files = meaningOf(head.keyword) === 'Host' ? attempt(() => includedBy(config, include, context)) : undefined;
  const hosts = (Array.isArray(files) ? files : [])
    .flatMap(({ entries }) => entries.flatMap(({ keyword, values }) => (meaningOf(keyword) === 'Host' ? values : [])))
    .filter((name) => name !== '*' && !name.startsWith('!'));
  const isUseless = hosts.length > 0 && !hosts.some((host) => mayOverlap(host, head.values));
  return (
    (standsApart || isUseless) &&
    `this Include belongs to the block of line ${head.line}, and applies to no other host; move it above the first Host`
  );
}

/** Two patterns can match one name only if their fixed starts agree, and their fixed ends. */
function mayOverlap(name: string, patterns: readonly string[]): boolean {
  if (!isPattern(name)) return matches(name, patterns);
  const edgesOf = (pattern: string): string[] => pattern.split(/[*?]/);
  const [start = '', end = ''] = [edgesOf(name)[0], edgesOf(name).at(-1)];
  return patterns.some((other) => {
    if (other.startsWith('!')) return false;
    if (!isPattern(other)) return matches(other, [name]);
    const [otherStart = '', otherEnd = ''] = [edgesOf(other)[0], edgesOf(other).at(-1)];
    return (
      (start.startsWith(otherStart) || otherStart.startsWith(start)) &&
      (end.endsWith(otherEnd) || otherEnd.endsWith(end))
    );
  });
}

function lostBackslash({ raw, values }: ConfigEntry): string | false {
  const isLost = /^["']?\\\\[^\\]/.test(raw) && values[0]?.startsWith('\\');
  return (
    Boolean(isLost) &&
    'ssh reads the first two backslashes as one; write forward slashes, as in //./pipe/name, or double each backslash'
  );
}
