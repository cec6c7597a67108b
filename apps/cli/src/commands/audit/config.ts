import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { listConfigFiles, parseSshConfig, type ResolveContext, resolveHost, type SshConfig } from '@sshwire/config';
import { loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { isWritableByOthers } from '../authorized-keys/strict-modes.js';
import { ANY_OTHER_HOST, faultsOnResolving } from '../config/faults.js';
import { editAt, type Place, type Problem, sentence, word } from './problem.js';
import { writableByOthers } from './trust-file.js';

export async function auditConfig(file: string, bytes: Uint8Array): Promise<Problem[]> {
  const config = parseSshConfig(bytes, file);
  const { context: own } = await loadSshConfig({ file: 'none' });
  // In another account's .ssh, `~` is that account's home.
  const context = { ...own, home: /^(.*)[/\\]\.ssh[/\\]/.exec(resolve(file))?.[1] ?? own.home };
  const files = listConfigFiles(config, context);
  const badLines = files.flatMap((each) =>
    each.problems.map(({ line, message }) => {
      const place = { file: each.file ?? file, line };
      return {
        severity: 'high',
        code: 'bad-config',
        ...place,
        message: sentence(`OpenSSH stops on this line, or misreads it: ${message}`),
        fix: editAt(place),
      } as const;
    }),
  );
  const faults = badLines.length > 0 ? [] : faultsOnResolving(config, context);
  const fix = `sshwire config check -F ${word(file)}`;
  return [
    ...badLines,
    ...faults.map(
      (message) => ({ severity: 'medium', code: 'bad-config', file, message: `${message}.`, fix }) as const,
    ),
    ...files.flatMap((each) => (each.file && isWritableByOthers(each.file) ? writableByOthers(each.file) : [])),
    ...files.flatMap((each) => fixedPathsIn(each, context)).flatMap(missing),
  ];
}

type NamedPath = Place & { readonly path: string };

/** A path such as `~/.ssh/%h` is left out: it is not meant to find a file for every host. */
function fixedPathsIn({ file, entries }: SshConfig, context: ResolveContext): NamedPath[] {
  return entries.flatMap(({ keyword, values: [written = ''], line }) => {
    if (!file || !/^(?:identity|certificate)file$/i.test(keyword) || /%[^du%]/.test(written)) return [];
    const overrides = { IdentityFile: written };
    const settings = attempt(() => resolveHost(parseSshConfig(''), ANY_OTHER_HOST, { ...context, overrides }));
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
      fix: editAt(place),
    },
  ];
}
