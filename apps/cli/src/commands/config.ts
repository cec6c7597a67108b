import {
  checkSshConfig,
  explainHostSettings,
  type HostSettings,
  listConfigFiles,
  listHosts,
  type Origin,
} from '@sshwire/config';
import { loadHostSettings, loadSshConfig } from '@sshwire/config/node';
import { printable } from '@sshwire/wire/support';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { Refusal, report } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { set, unset } from './config/edit.js';
import { noteLoneCarriageReturns } from './config/notes.js';

interface Options {
  readonly file?: string;
  readonly json?: boolean;
  readonly why?: boolean;
  readonly allowCommands?: boolean;
}

export function addConfig(program: Command): void {
  const group = program
    .command('config')
    .description('resolve, list, check and edit ssh_config')
    .addHelpText(
      'after',
      examples('config resolve --why prod', 'config list', 'config check -F team.conf', 'config set prod User deploy'),
    );
  const subcommand = (name: string, description: string): Command =>
    group
      .command(name)
      .description(description)
      .option('-F, --file <file>', "this file, in place of yours and the system's");

  subcommand('resolve', 'print the settings for a destination, as ssh -G does')
    .argument('<destination>')
    .option('--json', 'print them as one JSON object, with where each came from')
    .option('--why', 'say after each value which line set it')
    .option('--allow-commands', 'let Match exec run its commands')
    .action(resolve);
  subcommand('list', 'list the hosts that have a name of their own')
    .option('--json', 'print them as a JSON array')
    .action(list);
  subcommand('check', 'report each line that ssh would stop on or misread; status 1 if there is one').action(check);
  subcommand('set', 'give a host a value, in a place where it takes effect; a new host is added')
    .argument('<host>')
    .argument('<keyword>')
    .argument('<value...>', 'put -- before a value that starts with a dash')
    .option('--append', 'keep the values that it has, for a list such as IdentityFile or SetEnv')
    .action(set);
  subcommand('unset', "remove a keyword from a host's blocks").argument('<host>').argument('<keyword>').action(unset);
}

async function resolve(destination: string, { file, json, why, allowCommands }: Options): Promise<void> {
  const settings = await loadHostSettings(destination, { file, allowCommands });
  for (const { message } of settings.problems) note(message);
  await noteLoneCarriageReturns(file);
  if (json) return print(jsonLine(withoutPrintedForms(settings)));
  const lines = explainHostSettings(settings).map(({ keyword, value, origins }) =>
    why && origins.length > 0 ? `${keyword} ${value}  # ${origins.map(describe).join(', ')}` : `${keyword} ${value}`,
  );
  await print(...lines.map(printable));
}

function withoutPrintedForms({ unexpanded: _, ...settings }: HostSettings): object {
  return settings;
}

function describe({ file, line }: Origin): string {
  return `${file}:${line}`;
}

async function list({ file, json }: Options): Promise<void> {
  const { config, context } = await loadSshConfig({ file });
  const hosts = listHosts(config, context);
  if (listConfigFiles(config, context).some(({ problems }) => problems.length > 0))
    note('some lines cannot be read, so hosts may be missing; run sshwire config check');
  await print(...(json ? [jsonLine(hosts)] : hosts.map(printable)));
}

async function check({ file }: Options): Promise<void> {
  const { config, context } = await loadSshConfig({ file });
  const findings = checkSshConfig(config, context);
  for (const { kind, file, line, message } of findings) {
    if (kind === 'warning') note(`${file}: warning: ${message} (line ${line})`);
    else report(new Refusal(`${file}: ${message} (line ${line})`));
  }
  if (findings.length > 0) return;
  await print(
    ...listConfigFiles(config, context).flatMap(({ file }) => (file ? printable(`${file}: no problems`) : [])),
  );
}
