import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Client, connect } from '@sshwire/connect';
import { openSftp } from '@sshwire/sftp';
import { download, upload } from '@sshwire/sftp/node';
import { formatTime, median, timeOnce } from '../contest.js';
import { scratchFile, scratchPath } from '../workbench.js';
import { copyWithSsh2, countWithSsh2, openSsh, openSsh2, requireNativeCiphers } from './peers.js';
import { type Link, startServer } from './server.js';

type Work = () => Promise<unknown>;
/** sshwire, ssh2 and OpenSSH. */
type Entrants = readonly [Work, Work | undefined, Work];

const MEBIBYTE = 2 ** 20;
const target = scratchPath('copy');

export async function connections(): Promise<void> {
  requireNativeCiphers();
  const { near, far, stop } = await startServer();
  try {
    console.log('\n| Work | sshwire | ssh2 | Ratio | OpenSSH | Ratio |\n|---|--:|--:|--:|--:|--:|');
    await logIn('Connect and run `true`', near, 31);
    await logIn('The same at 50 ms', far, 7);
    await readOutput(near);
    await transfer('SFTP download of 200 MiB', near, download, 200, 7);
    await transfer('SFTP download of 100 MiB at 50 ms', far, download, 100, 3);
    await transfer('SFTP upload of 100 MiB at 50 ms', far, upload, 100, 3);
    await smallFiles(far);
    await memory(near);
  } finally {
    stop();
  }
}

/** They take turns. Each time is a median, and each ratio the median of the turns' ratios. */
async function race(title: string, turns: number, entrants: Entrants, check: () => void = () => {}): Promise<void> {
  if (!new RegExp(process.env.BENCH_ROWS ?? '').test(title)) return;
  const times = entrants.map((): number[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, work] of entrants.entries()) {
      if (!work) continue;
      times[index]?.push(await timeOnce(work));
      check();
      rmSync(target, { recursive: true, force: true });
    }
  }
  const [ours = [], ...peers] = times;
  const cells = peers.map((theirs) =>
    theirs.length === 0
      ? ' | '
      : `${formatTime(median(theirs))} | ${median(theirs.map((time, turn) => time / (ours[turn] ?? 0))).toPrecision(2)}x`,
  );
  console.log(`| ${title} | ${formatTime(median(ours))} | ${cells.join(' | ')} |`);
}

async function logIn(title: string, link: Link, turns: number): Promise<void> {
  await race(title, turns, [
    () => withClient(link, (client) => client.run('true')),
    async () => {
      const client = await openSsh2(link);
      await countWithSsh2(client, 'true');
      client.end();
    },
    () => openSsh('ssh', link, 'true'),
  ]);
}

async function readOutput(link: Link): Promise<void> {
  const [length, peer] = [300 * MEBIBYTE, await openSsh2(link)];
  const command = `head -c ${length} /dev/zero`;
  async function count(client: Client): Promise<void> {
    let total = 0;
    for await (const chunk of (await client.spawn(command)).stdout) total += chunk.length;
    assert.equal(total, length);
  }
  await withClient(link, (client) =>
    race("300 MiB of a command's output", 7, [
      () => count(client),
      async () => assert.equal(await countWithSsh2(peer, command), length),
      () => openSsh('ssh', link, command),
    ]),
  );
  peer.end();
}

async function transfer(
  title: string,
  link: Link,
  copy: typeof download,
  mebibytes: number,
  turns: number,
): Promise<void> {
  const [source, peer] = [scratchPath('source'), await openSsh2(link)];
  writeFileSync(source, Buffer.alloc(mebibytes * MEBIBYTE, randomBytes(99_991)));
  async function ours(client: Client): Promise<void> {
    const sftp = await openSftp(client);
    await copy(sftp, source, target);
    await sftp.close();
  }
  await withClient(link, (client) =>
    race(
      title,
      turns,
      [
        () => ours(client),
        () => copyWithSsh2(peer, copy === download ? 'fastGet' : 'fastPut', source, target),
        () => openSsh('sftp', link, copy === download ? 'get' : 'put', source, target),
      ],
      () => assert.equal(statSync(target).size, mebibytes * MEBIBYTE),
    ),
  );
  peer.end();
}

async function smallFiles(link: Link): Promise<void> {
  const [folder, count] = [scratchPath('small'), 1000];
  mkdirSync(folder);
  for (let index = 0; index < count; index++) writeFileSync(join(folder, `${index}`), randomBytes(2000));
  const ours = (): Promise<unknown> =>
    withClient(link, async (client) => upload(await openSftp(client), folder, target, { recursive: true }));
  await race(
    'Upload of 1,000 files of 2 kB at 50 ms',
    1,
    [ours, undefined, () => openSsh('sftp', link, 'put -r', folder, target)],
    () => assert.equal(readdirSync(target).length, count),
  );
}

async function memory({ configFile }: Link): Promise<void> {
  if (!new RegExp(process.env.BENCH_ROWS ?? '').test('Peak memory')) return;
  console.log('\n| Peak memory of the process | 200 MiB | 2 GiB |\n|---|--:|--:|');
  const source = scratchFile('sparse', '');
  for (const direction of ['download', 'upload']) {
    const peaks = [];
    for (const mebibytes of [200, 2048]) {
      truncateSync(source, mebibytes * MEBIBYTE);
      const args = [
        ...process.execArgv,
        join(import.meta.dirname, 'one-transfer.js'),
        configFile,
        direction,
        source,
        target,
      ];
      peaks.push(`${(await promisify(execFile)(process.execPath, args)).stdout.trim()} MB`);
      rmSync(target);
    }
    console.log(`| SFTP ${direction} | ${peaks.join(' | ')} |`);
  }
}

async function withClient({ configFile }: Link, use: (client: Client) => Promise<unknown>): Promise<void> {
  const client = await connect('host', { configFile });
  await use(client).finally(client.close);
}
