import { type Finding, summarize } from '@sshwire/inspect';
import type { TextInput } from '@sshwire/text';
import { findKnownHosts, type KnownHosts, parseKnownHosts } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { Md5Lookup } from './md5.js';

export type Filter = (query: string) => readonly Finding[];

/** Keeps the findings that match every word of a query. */
export function filterFor(input: TextInput, findings: readonly Finding[], md5Of: Md5Lookup): Filter {
  const isKnownHosts = findings.some((finding) => 'format' in finding && finding.format === 'known_hosts');
  let texts: string[] | undefined;
  let knownHosts: KnownHosts | undefined;

  /** A hashed name or a pattern does not contain the host's name, so it is looked up as `ssh-keygen -F` does. */
  function linesFor(word: string): Set<number | undefined> {
    if (!isKnownHosts) return new Set();
    const [, host = word, port = 22] = /^\[(.+)\]:(\d+)$/.exec(word) ?? /^([^:]+):(\d+)$/.exec(word) ?? [];
    const entries = attempt(() => {
      knownHosts ??= parseKnownHosts(input);
      return findKnownHosts(knownHosts, { host, port: Number(port) });
    });
    return new Set(entries instanceof SshwireError ? [] : entries.map(({ line }) => line));
  }

  return (query) => {
    const words = query.toLowerCase().match(/\S+/g);
    if (!words) return findings;
    texts ??= findings.map((finding) => wordsAbout(finding, md5Of).join('\n').toLowerCase());
    const tests = words.map((word) => ({ word, lines: linesFor(word) }));
    return findings.filter(({ line }, index) =>
      tests.every(({ word, lines }) => texts?.[index]?.includes(word) || lines.has(line)),
    );
  };
}

function wordsAbout(finding: Finding, md5Of: Md5Lookup): string[] {
  if (finding.kind === 'error') return ['error', finding.message];
  const { title, rows } = summarize(finding);
  const warnings = finding.warnings.map((warning) => `warning ${warning}`);
  return [title, ...rows.flatMap(({ values }) => values), md5Of(finding) ?? '', ...warnings];
}
