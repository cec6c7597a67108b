import { homedir } from 'node:os';
import { join } from 'node:path';
import { auditPaths, type Problem, type Severity } from '@sshwire/inspect/node';
import { printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { examples } from '../help.js';
import { paint } from '../io/colour.js';
import { displayName } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { withProgress } from '../io/progress.js';

interface Options {
  readonly json?: boolean;
  readonly failOn: Severity | 'never';
  readonly blocklist?: string;
  readonly minRsaBits?: number;
}

/** Worst first. */
const SEVERITIES: readonly Severity[] = ['critical', 'high', 'medium', 'low'];
const COLOURS = { critical: 'red', high: 'red', medium: 'yellow', low: 'dim' } as const;

export function addAudit(program: Command): void {
  program
    .command('audit')
    .description('find breakable keys, and what is wrong in a .ssh folder; it changes nothing')
    .argument('[path...]', 'files, or folders to look through (default: ~/.ssh)')
    .option('--json', 'print one JSON object a line, one for each problem')
    .addOption(
      new Option('--fail-on <severity>', 'the least severity that makes the status 1')
        .choices([...SEVERITIES, 'never'])
        .default('high'),
    )
    .option('--blocklist <file>', 'keys known to be exposed, as a KRL or a list of keys')
    .option('--min-rsa-bits <bits>', 'the shortest RSA key to pass (default: 2048)', positiveInteger)
    .addHelpText('after', examples('audit', 'audit --json --fail-on medium deploy/keys'))
    .action(run);
}

async function run(given: readonly string[], { json, failOn, blocklist, minRsaBits }: Options): Promise<void> {
  const paths = given.length > 0 ? given : [join(homedir(), '.ssh')];
  let fileCount = 0;
  const found = await withProgress('Comparing keys', (onProgress) =>
    auditPaths(paths, { minRsaBits, blocklist, onProgress, onFile: () => fileCount++ }),
  );
  const problems = found.filter(({ code }) => code !== 'empty-blocklist');
  for (const { file, message } of found.filter(({ code }) => code === 'empty-blocklist'))
    note(`Warning: ${file}: ${message}`);
  const failing = SEVERITIES.slice(0, failOn === 'never' ? 0 : SEVERITIES.indexOf(failOn) + 1);
  if (problems.some(({ severity }) => failing.includes(severity))) process.exitCode = 1;
  for (const problem of problems) await print(json ? asJson(problem) : asText(problem));
  note(`${counted(problems.length, 'problem')} in ${counted(fileCount, 'SSH file')}`);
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
