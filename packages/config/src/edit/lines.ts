// Each edit gives a new config, in which all other lines are byte for byte as they were.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { type ConfigEntry, parseSshConfig, type SshConfig } from '../file.js';
import { formatEntry, lineEndOf, rewrittenLine } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { splitLine } from '../syntax.js';
import { blocksOf, isHead } from './blocks.js';

const USUAL_INDENTATION = '  ';
const BYTE_ORDER_MARK = '\ufeff';

/** The lines that `setMarkedBlock` puts around its text. */
export const MARKER: RegExp = /^# (BEGIN|END) (\S.*?)\s*$/;

export function textOf({ lines }: SshConfig, { line }: Pick<ConfigEntry, 'line'>): string {
  const text = lines[line - 1]?.text ?? '';
  return line === 1 && text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

export function textsOf(config: SshConfig): string[] {
  return config.lines.map((_, index) => textOf(config, { line: index + 1 }));
}

/** By default, that of the file's first block. */
export function indentationOf(config: SshConfig, entry: ConfigEntry | undefined = firstInBlock(config)): string {
  return entry ? (/^[ \t]*/.exec(textOf(config, entry))?.[0] ?? '') : USUAL_INDENTATION;
}

function firstInBlock(config: SshConfig): ConfigEntry | undefined {
  return blocksOf(config).find(({ body }) => body.length > 0)?.body[0];
}

export function hostLine(...names: readonly string[]): string {
  return formatEntry({ keyword: 'Host', values: names });
}

/** The config with these texts for lines. A byte-order mark stays at its start. */
export function withTexts(config: SshConfig, texts: readonly string[]): SshConfig {
  const mark = config.lines[0]?.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  return parseSshConfig(mark + texts.join('\n'), config.file);
}

export function spliced(config: SshConfig, index: number, added: readonly string[], removed = 0): SshConfig {
  const texts = textsOf(config);
  const ending = index + removed >= texts.length ? [''] : [];
  const lines = added.map((text) => text + lineEndOf(config));
  return withTexts(config, [...texts.slice(0, index), ...lines, ...texts.slice(index + removed), ...ending]);
}

export function changed(
  config: SshConfig,
  changes: Iterable<readonly [Pick<ConfigEntry, 'line'>, readonly string[]]>,
): SshConfig {
  const byLine = new Map([...changes].map(([{ line }, texts]) => [line, texts]));
  return withTexts(
    config,
    textsOf(config).flatMap((text, index) => byLine.get(index + 1) ?? text),
  );
}

/** Each line from a BEGIN up to its END, with the number of the outermost such BEGIN. A tool will rewrite these lines. */
export function markedLines(config: SshConfig): Map<number, number> {
  const open = new Map<string | undefined, number>();
  const endByBegin = new Map<number, number>();
  for (const [index, text] of textsOf(config).entries()) {
    const [, edge, name] = MARKER.exec(text) ?? [];
    if (edge === 'BEGIN') open.set(name, index + 1);
    if (edge !== 'END') continue;
    endByBegin.set(open.get(name) ?? 0, index + 1);
    open.delete(name);
  }
  const marked = new Map<number, number>();
  for (let line = 1, begin = 0, end = 0; line <= config.lines.length; line++) {
    if (line >= end) begin = line;
    end = Math.max(end, endByBegin.get(line) ?? 0);
    if (line < end) marked.set(line, begin);
  }
  return marked;
}

/** Above all else, but below an IgnoreUnknown that opens the file, as that covers only what follows. */
export function topOf(config: SshConfig): number {
  const first = config.entries.find(({ keyword }) => meaningOf(keyword) !== 'ignoreUnknown');
  return first ? startOf(config, first) : endOf(config);
}

function endOf({ lines }: SshConfig): number {
  return lines.length - Number(lines.at(-1)?.text === '');
}

/** Where an entry starts, with the comments right above it. Inside a marked block that is the block's start. */
export function startOf(config: SshConfig, { line }: ConfigEntry): number {
  const texts = textsOf(config);
  let index = (markedLines(config).get(line) ?? line) - 1;
  while (texts[index - 1]?.startsWith('#') && !texts[index - 1]?.startsWith('# END ')) index--;
  return index;
}

/** Puts a block above an entry. If that parts other lines from their head, or from the top of the file, they get one again. */
export function withBlockAbove(config: SshConfig, entry: ConfigEntry, block: readonly string[]): SshConfig {
  const index = startOf(config, entry);
  return spliced(config, index, [...block, '', ...headForLinesFrom(config, index)]);
}

export function withBlockAtEnd(config: SshConfig, block: readonly string[]): SshConfig {
  const end = endOf(config);
  return spliced(config, end, [...(config.lines[end - 1]?.text.trim() ? [''] : []), ...block]);
}

/** The head to repeat so that the lines from `index` on apply as they do now; none if they start with one. */
export function headForLinesFrom(config: SshConfig, index: number): string[] {
  const next = config.entries.find(({ line }) => line > index);
  if (!next || isHead(next)) return [];
  const head = config.entries.findLast((entry) => entry.line <= index && isHead(entry));
  return [head ? textOf(config, head).replace(/\r$/, '') : hostLine('*')];
}

/** A Host line with other names. `change` keeps the spacing, but cannot be trusted with quotes, so its result is checked. */
export function withNames(
  text: string,
  { keyword }: ConfigEntry,
  values: readonly string[],
  change: (names: string) => string,
): string {
  const { start = 0, end = 0 } = splitLine(text) ?? {};
  const line = text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
  const plain = rewrittenLine(text, { keyword, values });
  const words = attempt(() => splitLine(line));
  return !(words instanceof SshwireError) && words?.values.join('\n') === values.join('\n') ? line : plain;
}
