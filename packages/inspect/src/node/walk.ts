import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { realPath, systemCode, systemPath } from '@sshwire/text/node';
import { decodeText } from '@sshwire/wire/bytes';

/** A file to read, or what kept it from being reached. */
export interface Walked {
  readonly file: string;
  /** Given by the user, and not just found in a folder. */
  readonly isNamed: boolean;
  readonly error?: unknown;
}

const OTHER_PEOPLES_FILES = ['.git', 'node_modules'];

/** Each named file, and the regular files below each named folder, in order. Sockets, devices and links that loop are passed over. */
export function* walk(paths: readonly string[]): Generator<Walked> {
  const visited = new Set<string>();

  function* visit(file: string, parent?: string): Generator<Walked> {
    const isNamed = parent === undefined;
    try {
      const stats = file === '-' ? undefined : statSync(systemPath(file));
      if (stats?.isDirectory()) yield* enter(file, parent);
      else if (isNamed || stats?.isFile()) yield { file, isNamed };
    } catch (error) {
      if (isNamed || systemCode(error) !== 'ELOOP') yield { file, isNamed, error };
    }
  }

  function* enter(folder: string, parent: string | undefined): Generator<Walked> {
    const real = realPath(folder);
    const leadsUp = parent?.startsWith(real.endsWith(sep) ? real : real + sep);
    if (leadsUp || visited.has(real)) return;
    visited.add(real);
    for (const name of readdirSync(systemPath(folder), 'buffer').map(decodeText).sort()) {
      if (!OTHER_PEOPLES_FILES.includes(name)) yield* visit(join(folder, name), real);
    }
  }

  for (const path of paths) yield* visit(path);
}
