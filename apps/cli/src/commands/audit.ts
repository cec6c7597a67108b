import { basename, resolve } from 'node:path';
import { type AuditOptions, auditKey, findSharedFactors } from '@sshwire/audit';
import { fingerprint } from '@sshwire/keys';
import { printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { examples } from '../help.js';
import { paint } from '../io/colour.js';
import { displayName, report } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { walk } from '../io/walk.js';
import { readRevocations } from '../keys/key-lists.js';
import { auditFile } from './audit/file.js';
import { type Observation, type Problem, SEVERITIES, type Severity, type Sighting } from './audit/problem.js';

interface Options {
  readonly json?: boolean;
  readonly failOn: Severity | 'never';
  readonly blocklist?: string;
  readonly minRsaBits?: number;
}

/** A weak key is in its right place there. */
const DENY_LIST = /^(?:ssh[_-])?revoked[_-](?:host[_-])?keys$/;
const COLOURS = { critical: 'red', high: 'red', medium: 'yellow', low: 'dim' } as const;

export function addAudit(program: Command): void {
  program
    .command('audit')
    .description('find breakable keys, and what is wrong in a .ssh folder; it changes nothing')
    .argument('<path...>', 'files, or folders to look through')
    .option('--json', 'print one JSON object a line, one for each problem')
    .addOption(
      new Option('--fail-on <severity>', 'the least severity that makes the status 1')
        .choices([...SEVERITIES, 'never'])
        .default('high'),
    )
    .option('--blocklist <file>', 'keys known to be exposed, as a KRL or a list of keys')
    .option('--min-rsa-bits <bits>', 'the shortest RSA key to pass (default: 2048)', positiveInteger)
    .addHelpText('after', examples('audit ~/.ssh', 'audit --json --fail-on medium deploy/keys'))
    .action(run);
}

async function run(paths: readonly string[], { json, failOn, blocklist, minRsaBits }: Options): Promise<void> {
  const keyOptions = { minRsaBits, blocklist: await readRevocations(blocklist) };
  const files: Observation[][] = [];
  for (const walked of walk(paths)) {
    const observations = await auditFile(walked);
    if (observations) files.push(observations);
  }
  const all = files.flat();
  const isDenyList = (file: string): boolean =>
    DENY_LIST.test(basename(file)) || (blocklist !== undefined && resolve(file) === resolve(blocklist));
  const sightings = all.filter((each) => 'key' in each).filter(({ file }) => !isDenyList(file));
  const problems = worstFirst([...(await weakKeys(sightings, keyOptions)), ...all.filter((each) => 'code' in each)]);
  const failing = SEVERITIES.slice(0, failOn === 'never' ? 0 : SEVERITIES.indexOf(failOn) + 1);
  if (problems.some(({ severity }) => failing.includes(severity))) process.exitCode = 1;
  for (const problem of problems) await print(json ? asJson(problem) : asText(problem));
  note(`${counted(problems.length, 'problem')} in ${counted(files.length, 'SSH file')}`);
}

async function weakKeys(sightings: readonly Sighting[], options: AuditOptions): Promise<Problem[]> {
  const keys = sightings.map(({ key }) => key);
  // Too many keys to compare is a failure, but no reason to withhold the rest.
  const sharing = await withProgress('Comparing keys', (onProgress) => findSharedFactors(keys, { onProgress })).catch(
    report,
  );
  const shared = new Map(sharing?.map((item) => [item.index, item]));
  return sightings.flatMap(({ key, subject, ...rest }, index) =>
    [...auditKey(key, options), shared.get(index) ?? []].flat().map(({ code, severity, message }) => ({
      ...rest,
      code,
      severity,
      message: `${subject} ${fingerprint(key)} is weak. ${message}`,
    })),
  );
}

/** Each once, as a file may be reached both by itself and through an Include. */
function worstFirst(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(
    problems.map((problem) => [JSON.stringify([resolve(problem.file), problem.line, problem.message]), problem]),
  );
  return [...distinct.values()].sort(
    (left, right) =>
      SEVERITIES.indexOf(left.severity) - SEVERITIES.indexOf(right.severity) ||
      Number(left.file > right.file) - Number(left.file < right.file) ||
      (left.line ?? 0) - (right.line ?? 0),
  );
}

function asJson({ severity, code, file, line, message, fix }: Problem): string {
  return jsonLine({ severity, code, file, line, message, fix });
}

function asText({ severity, code, file, line, message, fix }: Problem): string {
  const place = printable(displayName(file) + (line ? `:${line}` : ''));
  return `${paint(COLOURS[severity], severity)}: ${paint('bold', place)} (${code})\n  ${printable(message)}\n  To mend it: ${printable(fix)}\n`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
