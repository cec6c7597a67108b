import { requireSingleLine } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { quoteName, requireKnownMembers } from '@sshwire/wire/support';
import { parseSshConfig, type SshConfig } from '../file.js';
import { meaningOf } from '../keywords/names.js';
import { isForAll, isHead, sectionsOf } from './blocks.js';
import { guarded } from './guard.js';
import { headForLinesFrom, hostLine, MARKER, spliced, textOf, textsOf, topOf } from './lines.js';
import type { EditOptions } from './reading.js';
import { requireExpandable } from './values.js';

/**
 * Keeps a tool's own lines between `# BEGIN name` and `# END name`. A new block goes above all else, where its values win; one that
 * is there is replaced in its place; `null` removes it. The lines around it go on applying to the hosts that they did. Text that
 * ssh would refuse, or a marker without its partner, is `malformed`. Otherwise it fails as `setKeyword` does.
 */
export function setMarkedBlock(
  config: SshConfig,
  name: string,
  text: string | null,
  options: EditOptions = {},
): SshConfig {
  requireKnownMembers(options, ['context']);
  if (!/^\S(?:.*\S)?$/.test(requireSingleLine(name, 'the name')))
    throw new SshwireError('invalid-argument', 'the name must not be empty, or start or end with a blank');
  sectionsOf(config);
  const content = text === null ? undefined : contentOf(text, options);
  const [start, end] = extentOf(config, name);
  const outer = config.entries.findLast((entry) => entry.line <= start && isHead(entry));
  const isForEveryHost = !outer || isForAll(outer);
  const reopening = headForLinesFrom(config, end);
  if (!content) {
    const isImplied =
      reopening.join() === (outer ? textsOf(config)[outer.line - 1]?.replace(/\r$/, '') : hostLine('*'));
    const gap = Number(end > start && end < config.lines.length - 1 && textsOf(config)[end]?.trim() === '');
    return start === end ? config : spliced(config, start, isImplied ? [] : reopening, end - start + gap);
  }
  const [first] = content.entries;
  const opening = first && !isHead(first) && !isForEveryHost ? [hostLine('*')] : [];
  const lines = text === '' ? [] : content.lines.map((line) => line.text);
  const gap = start === end && start < config.lines.length - 1 ? [''] : [];
  const block = [`# BEGIN ${name}`, ...opening, ...lines, ...reopening, `# END ${name}`, ...gap];
  return guarded(config, spliced(config, start, block, end - start), options);
}

function contentOf(text: string, options: EditOptions): SshConfig {
  if (typeof text !== 'string')
    throw new SshwireError('invalid-argument', 'expected the text of the block, or null to remove it');
  const content = parseSshConfig(text.replaceAll('\r\n', '\n').replace(/\n$/, ''));
  const [problem] = content.problems;
  if (problem) throw new SshwireError('malformed', `in the block: ${problem.message}`, problem);
  if (content.lines.some((line) => MARKER.test(line.text)))
    throw new SshwireError('malformed', 'the block cannot hold a BEGIN or END marker of its own');
  for (const entry of content.entries)
    if (!isHead(entry) && meaningOf(entry.keyword)) requireExpandable(textOf(content, entry), options);
  return content;
}

/** The indexes of the block's first line and of the line after it; the same twice, for the place of a new one. */
function extentOf(config: SshConfig, name: string): [start: number, end: number] {
  const markers = textsOf(config).flatMap((text, index) => {
    const [, edge, owner] = MARKER.exec(text) ?? [];
    return owner === name ? { edge, index } : [];
  });
  const [begin, end] = markers;
  if (!begin) return [topOf(config), topOf(config)];
  if (end && markers.map(({ edge }) => edge).join() === 'BEGIN,END') return [begin.index, end.index + 1];
  throw new SshwireError('malformed', `the block ${quoteName(name)} needs one BEGIN and then one END`, {
    line: begin.index + 1,
  });
}
