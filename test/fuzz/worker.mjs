// Runs the inputs on one back end, and prints a line for each: what came of it, or the fault that it found.
import { createHash } from 'node:crypto';
import { SshwireError } from '../../packages/wire/dist/index.js';
import { CLIENT_TARGETS } from './client-targets.mjs';
import { createRandom, mutate } from './mutate.mjs';
import { SFTP_TARGETS } from './sftp-targets.mjs';
import { TARGETS } from './targets.mjs';

const [count, seed] = process.argv.slice(2, 4).map(Number);
const chosen = process.argv.slice(4);
const random = createRandom(seed);
const turns = Object.entries({ ...TARGETS, ...CLIENT_TARGETS, ...SFTP_TARGETS })
  .filter(([name]) => chosen.length === 0 || chosen.includes(name))
  .flatMap((target) => Array(target[1].isSlow ? 1 : 10).fill(target));

for (let index = 0; index < count; index++) {
  const [name, { seeds, check }] = turns[index % turns.length];
  const input = mutate(seeds[random(seeds.length)], random);
  const report = { name, input: input.toString('base64') };
  try {
    const result = JSON.stringify((await check(input)) ?? null);
    report.outcome = `parsed ${createHash('sha256').update(result).digest('hex').slice(0, 16)}`;
  } catch (error) {
    if (error instanceof SshwireError) report.outcome = error.code;
    else report.fault = `${error.stack}\n${error.cause ?? ''}`;
  }
  if (!process.stdout.write(`${JSON.stringify(report)}\n`))
    await new Promise((resolve) => process.stdout.once('drain', resolve));
}
