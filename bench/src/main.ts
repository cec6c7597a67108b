// Prints the tables of docs/performance.md: npm run bench -- [GROUP...]

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { audit } from './audit.js';
import { config } from './config.js';
import { HEADING } from './contest.js';
import { edits } from './edits.js';
import { formats } from './formats.js';
import { growth } from './growth.js';
import { connections } from './network/contests.js';
import { signatures } from './signatures.js';
import { agents, processes, unlocking } from './tools.js';

const GROUPS: Readonly<Record<string, () => Promise<void>>> = {
  formats,
  config,
  signatures,
  unlocking,
  processes,
  agents,
  portable,
  audit,
  growth,
  edits,
  connections,
};

async function portable(): Promise<void> {
  if (process.execArgv.includes('--conditions=browser')) return signatures();
  console.log(`\nThe portable back end, against the same peers on node:crypto:\n\n${HEADING}`);
  execFileSync(process.execPath, ['--conditions=browser', import.meta.filename, 'portable'], { stdio: 'inherit' });
  console.log();
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
if (process.execArgv.length === 0)
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n\n${HEADING}`);
for (const name of names) {
  const group = GROUPS[name];
  if (!group) throw new Error(`the groups are ${Object.keys(GROUPS).join(', ')}`);
  await group();
}
