import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchPath } from '#test/scratch';
import { repository, run } from '#test/tools';

const SLOW = { timeout: 800_000, env: { HOME: process.env.SSHWIRE_REAL_HOME } };

export const runSlow = (command, args, cwd) => run(command, args, { ...SLOW, cwd });

/** A new project outside the checkout, with these packages installed by npm. */
export function projectWith(packages) {
  const folder = dirname(scratchPath());
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  runSlow('npm', ['install', '--loglevel=error', ...packages], folder);
  return folder;
}

/** A repository with the working tree as its one commit, so that changes are tested before they are committed. */
export function scratchClone() {
  const folder = dirname(scratchPath());
  runSlow(
    'sh',
    ['-c', 'git ls-files -zco --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$0"', folder],
    repository,
  );
  runSlow(
    'sh',
    ['-c', 'git init -qb main && git add -A && git -c user.name=Test -c user.email=test@example.com commit -qm all'],
    folder,
  );
  return folder;
}
