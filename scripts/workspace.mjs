// Installs and builds the workspace with nothing but Node and npm. Plain JavaScript, as it runs before any compiler exists.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const root = join(import.meta.dirname, '..');

const environment = {
  ...process.env,
  // turbo cannot start pnpm through a relative PATH entry.
  PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH,
  TURBO_TELEMETRY_DISABLED: '1',
};

/**
 * Runs a workspace tool, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').StdioOptions} stdio
 */
export function runTool(command, args, stdio = 'inherit') {
  const shell = process.platform === 'win32';
  const { status, error } = spawnSync(command, args, { cwd: root, env: environment, stdio, shell });
  if (error) console.error(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** The folder of every package and app, relative to the root. */
export function projectFolders(base = root) {
  return ['packages', 'apps']
    .flatMap((group) => readdirSync(join(base, group)).map((name) => `${group}/${name}`))
    .filter((folder) => existsSync(join(base, folder, 'package.json')));
}

/**
 * Every file below a folder, relative to the root.
 * @param {string} folder
 */
export function filesIn(folder, base = root) {
  if (!existsSync(join(base, folder))) return [];
  return readdirSync(join(base, folder), { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((path) => statSync(join(base, path)).isFile());
}

/** Installs and builds whatever is out of date. All output goes to standard error. */
export function setUp() {
  /** @type {import('node:child_process').StdioOptions} */
  const toStandardError = ['ignore', 2, 2];
  const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const folders = [...projectFolders(), 'bench', 'examples'];
  const manifests = ['pnpm-lock.yaml', ...folders.map((folder) => join(folder, 'package.json'))];
  const sourcesAndOutputs = () =>
    folders.flatMap((folder) => [...filesIn(`${folder}/src`), ...filesIn(`${folder}/dist`)]);

  whenChanged(
    'installed',
    () => manifests,
    () => {
      const install = ['install', '--frozen-lockfile', '--loglevel=info', '--config.confirm-modules-purge=false'];
      runTool('npx', ['-y', '--loglevel=warn', packageManager, ...install], toStandardError);
    },
  );
  whenChanged(
    'built',
    () => [...manifests, 'tsconfig.base.json', ...filesIn('scripts'), ...sourcesAndOutputs()],
    () => {
      runTool('turbo', ['run', 'build'], toStandardError);
    },
  );
}

/**
 * Runs a step unless its files are as it last left them.
 * @param {string} name
 * @param {() => string[]} listFiles
 * @param {() => void} step
 */
function whenChanged(name, listFiles, step) {
  const stamp = join(root, 'node_modules', `.sshwire-${name}`);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === stateOf(listFiles())) return;
  step();
  writeFileSync(stamp, stateOf(listFiles()));
}

/** @param {string[]} files */
function stateOf(files) {
  const hash = createHash('sha256');
  for (const file of files) {
    const { size, mtimeMs } = statSync(join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}
