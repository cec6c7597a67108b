// Where a host's line goes: above every line that would win over it, and below every line that is meant to.
import type { ConfigEntry, SshConfig } from '../file.js';
import { commentOf, formatEntry, type NewConfigEntry, rewrittenLine } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { isOnlyFor, isPattern, names, type Section, sectionsOf } from './blocks.js';
import { undoes } from './effect.js';
import {
  changed,
  hostLine,
  indentationOf,
  markedLines,
  spliced,
  startOf,
  textOf,
  withBlockAbove,
  withBlockAtEnd,
} from './lines.js';
import { blockedBy, type EditOptions, isForSecondPass, linesFor, type ReadLine } from './reading.js';
import { exceptionsTo, isSameKeyword, rivalsOf } from './rivals.js';
import { addsUp } from './values.js';

export interface SetKeywordOptions extends EditOptions {
  /** Keep the items of a list, such as IdentityFile or SetEnv. A keyword that holds one value is set as without this. */
  readonly append?: boolean;
}

interface Request {
  readonly config: SshConfig;
  /** The alias, and the hosts that its Host lines shut out. */
  readonly hosts: readonly [string, ...string[]];
  readonly entry: NewConfigEntry;
  /** The host's own lines that the new one replaces, or that it follows. */
  readonly replaced: readonly ConfigEntry[];
  readonly kept: readonly ConfigEntry[];
}

interface Bounds {
  /** The first line that would win. */
  readonly rival: ReadLine | undefined;
  /** The last line that has to stay above, and the last that had better. */
  readonly floor: number;
  readonly safeFloor: number;
}

export function withEntry(
  config: SshConfig,
  alias: string,
  entry: NewConfigEntry,
  options: SetKeywordOptions,
): SshConfig {
  const marked = markedLines(config);
  const sections = sectionsOf(config).filter((section) => isOnlyFor(section, alias) || names(section.head, alias));
  const linesIn = ({ body }: Section): ConfigEntry[] =>
    body.filter(({ keyword, line }) => isSameKeyword(keyword, entry.keyword) && !marked.has(line));
  const giving = sections.filter((section) => linesIn(section).length > 0);
  const shutOut = isPattern(alias)
    ? shutOutOfAll(giving.length > 0 ? giving : sections.filter(({ head }) => names(head, alias)))
    : [];
  const own = sections.filter((section) => isOnlyFor(section, alias));
  const homes = own.filter((section) => !isPattern(alias) || shutOutOfAll([section]).length === shutOut.length);
  const present = own.flatMap(linesIn);
  const [replaced, kept] = addsUp(entry.keyword) && options.append ? [[], present] : [present, []];
  const request: Request = { config, hosts: [alias, ...shutOut], entry, replaced, kept };
  const bounds = boundsOf(request, options);
  const limit = bounds.rival?.via.line ?? Infinity;

  const reused = replaced.find(
    (line) => line.line > bounds.floor && line.line < limit && homes.some(({ body }) => body.includes(line)),
  );
  if (reused) {
    const text = rewrittenLine(textOf(config, reused), { ...entry, keyword: reused.keyword });
    return changed(config, [...removalsOf(request), [reused, [text]]]);
  }
  for (const { head, body } of homes) {
    if (!head || !names(head, alias)) continue;
    const free = [head, ...body].filter(({ line }) => line >= bounds.safeFloor && line < limit && !marked.has(line));
    const last = free.findLast((line) => present.includes(line)) ?? free.at(-1);
    if (!last) continue;
    const text = indentationOf(config, last === head ? body[0] : last) + formatEntry(entry);
    return withoutReplaced(spliced(config, last.line, [text]), last.line, request);
  }
  return withNewBlock(request, bounds, sections.find(({ head }) => names(head, alias))?.head);
}

/** The negations that all these heads have. */
function shutOutOfAll([first, ...others]: readonly Section[]): string[] {
  const negations = [...new Set(first?.head?.values)].filter((name) => name.startsWith('!'));
  return negations.filter((name) => others.every(({ head }) => head?.values.includes(name)));
}

function boundsOf({ config, hosts, entry, replaced, kept }: Request, options: SetKeywordOptions): Bounds {
  const [alias] = hosts;
  const isOther = ({ via }: ReadLine): boolean => !replaced.includes(via);
  // Of the lines that add up, only identities have an order of preference.
  const isRanked = !addsUp(entry.keyword) || meaningOf(entry.keyword) === 'identityFile';
  const mustBeFirst = isRanked && !(addsUp(entry.keyword) && options.append);
  const rival = mustBeFirst ? rivalsOf(config, alias, [entry.keyword], options).find(isOther) : undefined;
  const isAbove = ({ via, heads }: ReadLine): boolean =>
    via.line < (rival?.via.line ?? Infinity) && !heads.some(isForSecondPass);
  const exceptions = isRanked && isPattern(alias) ? exceptionsTo(config, hosts, entry.keyword, options) : [];
  const overridden = exceptions.find(
    (line) => line.isSure && !isAbove(line) && line.entry.values.join() !== entry.values.join(),
  );
  if (overridden && !addsUp(entry.keyword))
    throw blockedBy(
      overridden,
      `is for some hosts of ${alias}, and a value for all of them would override it; move it above the wider lines first`,
    );
  const opposite = linesFor(config, alias, options).filter((line) => isOther(line) && undoes(line, entry));
  const lastOf = (lines: readonly ReadLine[]): number =>
    Math.max(lines.at(-1)?.via.line ?? 0, opposite.at(-1)?.via.line ?? 0, kept.at(-1)?.line ?? 0);
  const above = exceptions.filter(isAbove);
  return { rival, floor: lastOf(above.filter(({ isSure }) => isSure)), safeFloor: lastOf(above) };
}

function withNewBlock(request: Request, { rival, safeFloor }: Bounds, ownHead: ConfigEntry | undefined): SshConfig {
  const { config, hosts, entry } = request;
  const block = [hostLine(...hosts), indentationOf(config) + formatEntry(entry)];
  const rivalHead = sectionsOf(config).find(({ body }) => rival && body.includes(rival.via))?.head;
  const anchor = [ownHead, rivalHead, rival?.via].find(
    (line) => line && line.line <= (rival?.via.line ?? Infinity) && startOf(config, line) >= safeFloor,
  );
  if (anchor) return withoutReplaced(withBlockAbove(config, anchor, block), startOf(config, anchor), request);
  if (rival) throw blockedBy(rival, 'wins, and shares a marked block with lines that have to stay above the value');
  return withoutReplaced(withBlockAtEnd(config, block), Infinity, request);
}

function removalsOf({ config, replaced }: Request): [ConfigEntry, string[]][] {
  return replaced.map((line) => [line, commentOf(textOf(config, line))]);
}

/** @param index Where lines were added, which moved those below. */
function withoutReplaced(extended: SshConfig, index: number, request: Request): SshConfig {
  const shift = extended.lines.length - request.config.lines.length;
  return changed(
    extended,
    removalsOf(request).map(([{ line }, texts]) => [{ line: line > index ? line + shift : line }, texts]),
  );
}
