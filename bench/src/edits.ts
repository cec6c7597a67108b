import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { formatTime, timeOnce } from './contest.js';
import { CLI, keyLines, run, scratchFile } from './workbench.js';

/** Whole commands on long files. */
export async function edits(): Promise<void> {
  const lines = keyLines(20_000).split(/^/m);
  const [file, added] = [lines.slice(0, 10_000), lines.slice(10_000)].map((part, index) =>
    scratchFile(`keys${index}`, part.join('')),
  );
  assert(file && added);
  const hosts = Array.from(
    { length: 39_000 },
    (_, index) => `Host h${index}\n  HostName h${index}.example.com\n  User u\n  Port 2222\n\n`,
  );
  const config = scratchFile('hosts', hosts.join(''));
  const time = async (...args: string[]): Promise<string> =>
    formatTime(await timeOnce(() => run('sh', ['-c', '"$@" 2>/dev/null', 'sh', process.execPath, CLI, ...args])));
  console.log('\n| Command | Time |\n|---|--:|');
  console.log(
    `| \`authorized-keys add\`, 10,000 keys into 10,000 | ${await time('authorized-keys', 'add', '-f', file, added)} |`,
  );
  assert.equal(readFileSync(file, 'utf8'), lines.join(''));
  console.log(`| \`config check\`, 39,000 hosts | ${await time('config', 'check', '-F', config)} |`);
}
