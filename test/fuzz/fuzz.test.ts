import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tryRun } from '#test/tools';

it('a short, seeded run of the fuzzer finds nothing, and reaches both outcomes of every parser', () => {
  const { stdout, stderr } = tryRun(process.execPath, [join(import.meta.dirname, 'run.mjs'), '8000', '1']);
  const { findings, tally } = JSON.parse(stdout);
  expect(findings, stderr).toBe(0);
  const alwaysParse = ['authorized_keys', 'known_hosts', 'allowed_signers'];
  expect(
    Object.entries(tally).filter(
      ([name, { parsed, refused }]) => parsed === 0 || (refused === 0 && !alwaysParse.includes(name)),
    ),
  ).toEqual([]);
});
