import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { parseCertificate } from '@sshwire/certs';
import { parsePublicKey } from '@sshwire/keys';
import {
  checkHostKey,
  createKrl,
  formatKrl,
  isRevoked,
  parseAuthorizedKeys,
  parseKnownHosts,
  parseKrl,
  verifyAuthorizedKey,
} from '@sshwire/trust';
import { formatTime, median, timeMany, timeOnce } from './contest.js';
import { CLI, fixture, keyLines, scratchFile } from './workbench.js';

const SIZES = [100_000, 1_000_000];
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

interface Cost {
  readonly time: number;
  readonly megabytes?: number;
}

export async function growth(): Promise<void> {
  console.log('| Work | 100,000 | 1,000,000 | Growth |\n|---|--:|--:|--:|');
  const rows = new Map<string, Cost[]>();
  for (const size of SIZES) {
    for await (const [work, cost] of costsAt(size)) rows.set(work, [...(rows.get(work) ?? []), cost]);
  }
  for (const [work, [small, large]] of rows) {
    if (small && large)
      console.log(`| ${work} | ${describe(small)} | ${describe(large)} | ${(large.time / small.time).toFixed(1)}x |`);
  }
  const [message, key] = [scratchFile('message', ''), scratchFile('key', fixture('ed25519'))];
  truncateSync(message, 2 ** 31);
  const signing = await runCli('sign', '-f', key, message);
  console.log(
    `\nA 2 GiB file: sign ${describe(signing)}; verify ${describe(await runCli('verify', '--key', scratchFile('key.pub', fixture('ed25519.pub')), message))}.`,
  );
}

async function* costsAt(size: number): AsyncGenerator<[string, Cost]> {
  const keys = keyLines(size);
  const file = scratchFile('list', keys);
  const runs = [
    await runCli('fingerprint', file),
    await runCli('fingerprint', file),
    await runCli('fingerprint', file),
  ];
  yield [
    '`sshwire fingerprint`',
    { time: median(runs.map(({ time }) => time)), megabytes: Math.max(...runs.map(({ megabytes = 0 }) => megabytes)) },
  ];

  const key = parsePublicKey(keys.slice(keys.lastIndexOf('ssh-')));
  yield* parseAndAsk(
    'authorized_keys',
    'a key',
    () => parseAuthorizedKeys(keys),
    (parsed) => verifyAuthorizedKey(parsed, { key }).entry.line === size,
  );
  const hosts = keyLines(size, (index) => `h${index} `);
  yield* parseAndAsk(
    'known_hosts',
    'a host',
    () => parseKnownHosts(hosts),
    (parsed) => checkHostKey(parsed, { host: `h${size - 1}`, key }).status === 'known',
  );
  const serials = Array.from({ length: size }, (_, index) => BigInt(index * 3 + 1));
  const krl = formatKrl(createKrl({ certificates: [{ authority: 'any', serials }] }));
  const certificate = { ...parseCertificate(fixture('ed25519-cert.pub')), serial: serials.at(-1) ?? 0n };
  yield* parseAndAsk(
    'a KRL',
    'a serial',
    () => parseKrl(krl),
    (parsed) => isRevoked(parsed, certificate),
  );
}

async function* parseAndAsk<T>(
  name: string,
  subject: string,
  parse: () => T,
  ask: (parsed: T) => boolean,
): AsyncGenerator<[string, Cost]> {
  const start = performance.now();
  const parsed = parse();
  yield [`Parse ${name}`, { time: (performance.now() - start) * 1e6 }];
  assert(ask(parsed));
  yield [`Look up ${subject}`, { time: await timeMany(() => ask(parsed)) }];
}

async function runCli(...args: readonly string[]): Promise<Cost> {
  let report = '';
  const time = await timeOnce(() => {
    // Through a shell, because a forked child starts with its parent's peak memory.
    const result = spawnSync(
      'sh',
      ['-c', '"$@"; exit $?', 'sh', process.execPath, '--import', REPORT_MEMORY, CLI, ...args],
      { stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8' },
    );
    assert.equal(result.status, 0, result.stderr);
    report = result.stderr;
  });
  return { time, megabytes: Math.round((Number(/peak (\d+)/.exec(report)?.[1]) * 1024) / 1e6) };
}

function describe({ time, megabytes }: Cost): string {
  return megabytes === undefined ? formatTime(time) : `${formatTime(time)}, ${megabytes} MB`;
}
