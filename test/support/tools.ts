import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, it } from 'vitest';
import { locateTool } from './locate-tool.js';

export const repository = join(import.meta.dirname, '../..');
export const cliPath = join(repository, 'apps/cli/dist/main.js');

/** Tests against real tools. If one is missing they are skipped, or fail where SSHWIRE_REQUIRE_TOOLS is set. */
export function describeWith(tools, title, body) {
  const missing = tools.filter((tool) => !locateTool(tool)).join(' and ');
  if (!missing) return describe(title, body);
  return it(title, ({ skip }) => {
    if (process.env.SSHWIRE_REQUIRE_TOOLS) throw new Error(`${missing} must be installed`);
    skip(`${missing} is not installed`);
  });
}

export const isOpenSsh10 = () =>
  Boolean(locateTool('ssh')) && /^OpenSSH_(?:10\.[5-9]|1[1-9])/.test(tryRun('ssh', ['-V']).stderr);

/** For rules that OpenSSH has changed. `.ci/run` runs these tests once more, with 10.5 first on the path. */
export const describeWithOpenSsh10 = (title, body) => describe.skipIf(!isOpenSsh10())(title, body);

export function tryRun(command, args, options = {}) {
  const env = { ...process.env, ...options.env };
  const defaults = { encoding: 'utf8', input: '', timeout: 100_000, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr, error } = spawnSync(locateTool(command) ?? command, args, {
    ...defaults,
    ...options,
    env,
  });
  if (error && error.code !== 'EPIPE') throw error;
  return { status, stdout, stderr };
}

/** The output of a command that has to succeed. */
export function run(command, args, options = {}) {
  const { status, stdout, stderr } = tryRun(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}: ${stderr}`);
  return stdout;
}

export const sshwire = (args, options = {}) => tryRun(process.execPath, [cliPath, ...args], options);
