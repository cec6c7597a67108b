import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  type ConfigFinding,
  checkSshConfig,
  listConfigFiles,
  parseSshConfig,
  type ResolveContext,
  resolveHost,
  type SshConfig,
} from '@sshwire/config';
import { loadSshConfig } from '@sshwire/config/node';
import { realPath } from '@sshwire/text/node';
import { strictModesFaults } from '@sshwire/trust/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { EDIT_LINE } from './fixes.js';
import { type Place, type Problem, sentence } from './problem.js';
import { accessProblem } from './trust-file.js';

export async function auditConfig(file: string, bytes: Uint8Array): Promise<Problem[]> {
  const config = parseSshConfig(bytes, file);
  const { context: own } = await loadSshConfig({ file: 'none' });
  // In another account's .ssh, `~` is that account's home.
  const context = { ...own, home: /^(.*)[/\\]\.ssh[/\\]/.exec(resolve(file))?.[1] ?? own.home };
  const files = listConfigFiles(config, context);
  return [
    ...checkSshConfig(config, context).map((finding) => problemOf(finding, file)),
    ...files.flatMap((each) => (each.file ? accessProblems(each.file) : [])),
    ...files.flatMap((each) => fixedPathsIn(each, context)).flatMap(missing),
  ];
}

const FINDINGS = {
  'bad-line': { severity: 'high', code: 'bad-config', lead: 'OpenSSH stops on this line, or misreads it' },
  'bad-value': { severity: 'medium', code: 'bad-config', lead: 'OpenSSH stops on this line where it applies' },
  warning: {
    severity: 'medium',
    code: 'ineffective-line',
    lead: 'OpenSSH accepts this line, but it cannot do what was meant',
  },
} as const;

function problemOf({ kind, file, line, message }: ConfigFinding, mainFile: string): Problem {
  const { severity, code, lead } = FINDINGS[kind];
  const place = { file: file ?? mainFile, line };
  return { severity, code, ...place, message: sentence(`${lead}: ${message}`), fix: EDIT_LINE };
}

/** Unlike sshd, ssh does not look at the folders. */
function accessProblems(file: string): Problem[] {
  const faults = file === '-' ? [] : strictModesFaults(file).filter(({ path }) => path === realPath(file));
  return faults.map((fault) => accessProblem({ ...fault, path: file }));
}

type NamedPath = Place & { readonly path: string };

/** A path such as `~/.ssh/%h` is left out: it is not meant to find a file for every host. */
function fixedPathsIn({ file, entries }: SshConfig, context: ResolveContext): NamedPath[] {
  return entries.flatMap(({ keyword, values: [written = ''], line }) => {
    if (!file || !/^(?:identity|certificate)file$/i.test(keyword) || /%[^du%]/.test(written)) return [];
    const overrides = { IdentityFile: written };
    const settings = attempt(() => resolveHost(parseSshConfig(''), 'host.invalid', { ...context, overrides }));
    return settings instanceof SshwireError ? [] : settings.identityFile.map((path) => ({ file, line, path }));
  });
}

/** With only the `.pub`, ssh can use the agent's key. */
function missing({ path, ...place }: NamedPath): Problem[] {
  if (existsSync(path) || existsSync(`${path}.pub`)) return [];
  return [
    {
      severity: 'medium',
      code: 'missing-identity',
      ...place,
      message: `There is no file ${path}.`,
      fix: EDIT_LINE,
    },
  ];
}
