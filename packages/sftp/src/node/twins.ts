// Names that differ only in case, or in how an accent is written, are one name on many disks.
import { SshwireError } from '@sshwire/wire';
import { ignoreRefusal } from '../protocol/failures.js';
import type { Item } from './plan.js';
import type { Side } from './side.js';

/** Places the items, but none over another. `place` may work on its items side by side. */
export async function placeApart(
  side: Side,
  items: readonly Item[],
  place: (items: readonly Item[]) => Promise<void>,
): Promise<void> {
  const alike = new Map<string, Item[]>();
  for (const item of items) {
    const key = item.target.normalize().toLowerCase();
    if (!alike.get(key)?.push(item)) alike.set(key, [item]);
  }
  await place([...alike.values()].flatMap((group) => group.slice(0, 1)));
  for (const group of alike.values()) {
    for (const [index, twin] of group.entries()) {
      if (index === 0) continue;
      await requireApart(side, twin, group.slice(0, index));
      await place([twin]);
    }
  }
}

/** A disk that tells the names apart lists each of them. */
async function requireApart(side: Side, twin: Item, earlier: readonly Item[]): Promise<void> {
  if (!(await side.lstat(twin.target).catch(ignoreRefusal))) return;
  const listed = new Set((await side.list(side.beside(twin.target, '.'))).map(({ name }) => name));
  const isListed = ({ target }: Item): boolean => listed.has(target.slice(side.beside(target, '').length));
  if (![twin, ...earlier].every(isListed))
    throw new SshwireError(
      'wrong-kind',
      `cannot write ${twin.target}: on that disk it is the same name as ${earlier[0]?.target}`,
    );
}
