// The cases in which being the first line is not enough.
import { matchesPattern } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import type { SshConfig } from '../file.js';
import type { NewConfigEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { isOnlyFor } from './blocks.js';
import { blockedBy, type Candidate, type EditOptions, linesFor } from './reading.js';
import { isSameKeyword } from './rivals.js';

export function requireEffect(config: SshConfig, alias: string, entry: NewConfigEntry, options: EditOptions): void {
  const meaning = meaningOf(entry.keyword) ?? '';
  const value = entry.values.join().toLowerCase();
  const system = options.context?.systemConfig;
  const systemLines = system
    ? linesFor(system, alias, options).map((line) => ({ ...line, file: line.file ?? system.file ?? 'ssh_config' }))
    : [];
  const lines = [...linesFor(config, alias, options), ...systemLines].filter(({ isCertain }) => isCertain);
  const linesWith = (keyword: string): Candidate[] =>
    lines.filter((line) => isSameKeyword(line.entry.keyword, keyword));
  const isOwn = ({ file, heads: [head] }: Candidate): boolean => !file && isOnlyFor({ head }, alias);

  if (meaning === 'streamLocalBindMask') {
    if (alias !== '*')
      throw new SshwireError(
        'unsupported',
        `ssh applies ${entry.keyword} to every host, whatever its block; set it for *`,
      );
    const last = config.entries.findLast(({ keyword }) => isSameKeyword(keyword, entry.keyword));
    if (last && !lines.some((line) => line.entry === last && isOwn(line)))
      throw blockedBy({ entry: last }, 'wins, as ssh takes the last one in any block');
  }
  if (/Forward$|^tunnel$/.test(meaning) && !/^(?:no|false)$/.test(value)) {
    const [clearing] = linesWith('ClearAllForwardings');
    if (clearing && /^(?:yes|true)$/i.test(clearing.entry.values.join()))
      throw blockedBy(clearing, `overrides every ${entry.keyword} of the host; set it to no first`);
  }
  if (/^(?:connectTimeout|serverAliveInterval|forwardX11Timeout)$/.test(meaning) && value === 'none') {
    const later = linesWith(entry.keyword).find((line) => line.entry.raw !== 'none' && !isOwn(line));
    if (later) throw blockedBy(later, 'overrides "none", which sets nothing; use 0');
  }
  if (meaning === 'proxyJump' && value === 'none') {
    const [command] = linesWith('ProxyCommand');
    if (command && !isOwn(command) && command.entry.raw.toLowerCase() !== 'none')
      throw blockedBy(command, 'still applies after "ProxyJump none"; set ProxyCommand to none, which stops both');
  }
  if (meaning === 'sendEnv') {
    const last = systemLines.find((line) => line.isCertain && undoes(line, entry));
    if (last) throw blockedBy(last, "is read after the user's file, and undoes the value");
    const wider = linesWith('SendEnv').find((line) => !isOwn(line) && outlasts(line, entry));
    if (wider) throw blockedBy(wider, 'has a wider pattern, which can only be removed as a whole');
  }
}

/** SendEnv's `-NAME` removes only what came before it, so a new line has to go below one that says the opposite. */
export function undoes({ entry }: Candidate, { keyword, values }: NewConfigEntry): boolean {
  const removes = (removal: string, name: string): boolean =>
    removal.startsWith('-') && !name.startsWith('-') && matchesPattern(name, removal.slice(1));
  return (
    meaningOf(keyword) === 'sendEnv' &&
    isSameKeyword(entry.keyword, keyword) &&
    entry.values.some((other) => values.some((name) => removes(name, other) || removes(other, name)))
  );
}

/** `-LC_ALL` leaves `LC_*` in the list. */
function outlasts({ entry }: Candidate, { values }: NewConfigEntry): boolean {
  const removed = values.filter((name) => name.startsWith('-')).map((name) => name.slice(1));
  return entry.values.some(
    (pattern) =>
      removed.some((name) => matchesPattern(name, pattern)) && !removed.some((name) => matchesPattern(pattern, name)),
  );
}
