// Fails when source code imports sideways, upward or past an entry point, or uses Node outside a file named node.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, relative, sep } from 'node:path';
import { filesIn, projectFolders, root } from './workspace.mjs';

const KEYS_AND_BELOW = ['wire', 'text', 'crypto', 'keys'];
const CERTS_AND_BELOW = [...KEYS_AND_BELOW, 'certs'];
const BELOW_INSPECT = [...CERTS_AND_BELOW, 'audit', 'strings', 'private-keys', 'trust', 'sshsig', 'config', 'agent'];
const BELOW_CONNECT = [...BELOW_INSPECT, 'transport', 'client'];

/** @type {Record<string, string[]>} */
const MAY_IMPORT = {
  wire: [],
  strings: ['wire'],
  text: ['wire'],
  crypto: ['wire'],
  keys: ['wire', 'text', 'crypto'],
  certs: KEYS_AND_BELOW,
  audit: KEYS_AND_BELOW,
  sshsig: CERTS_AND_BELOW,
  config: ['wire', 'text'],
  trust: CERTS_AND_BELOW,
  'private-keys': CERTS_AND_BELOW,
  agent: [...CERTS_AND_BELOW, 'private-keys'],
  transport: CERTS_AND_BELOW,
  client: [...CERTS_AND_BELOW, 'transport'],
  sftp: ['wire'],
  inspect: BELOW_INSPECT,
  connect: BELOW_CONNECT,
  ssh2: [...BELOW_CONNECT, 'connect'],
  inspector: [...BELOW_INSPECT, 'inspect'],
  cli: [...BELOW_CONNECT, 'inspect', 'connect', 'sftp'],
};

const IMPORT =
  /^\s*(?:import|export)\s(?:[^;'"]*\sfrom\s+)?['"]([^'"]+)['"]|\b(?:import|require)\(\s*['"]([^'"]+)['"]/gm;
const NODE_GLOBAL = /\bBuffer\b[.,;)>]|\bprocess\.\w/;

const base = process.argv[2] ?? root;

/** @param {string} folder */
const manifestOf = (folder) => JSON.parse(readFileSync(join(base, folder, 'package.json'), 'utf8'));

/** @param {string} file */
const mayUseNode = (file) =>
  [join('apps', 'cli'), join('packages', 'ssh2'), join('packages', 'connect')].some((folder) =>
    file.startsWith(folder),
  ) || file.split(sep).some((part) => /^node(\.ts)?$/.test(part));

/**
 * Why `file` may not import `specifier`, if it may not.
 * @param {string} folder
 * @param {string} file
 * @param {string} specifier
 */
function faultOf(folder, file, specifier) {
  if (specifier.startsWith('.')) {
    const target = join(dirname(file), specifier);
    if (relative(folder, target).startsWith('..')) return 'it is outside the package';
    return mayUseNode(target.replace(/\.js$/, '.ts')) && !mayUseNode(file) ? 'it needs Node' : undefined;
  }
  if (isBuiltin(specifier)) return mayUseNode(file) ? undefined : 'it needs Node';
  const [scope, name = '', ...entry] = specifier.split('/');
  if (scope !== '@sshwire') return undefined;
  if (!MAY_IMPORT[basename(folder)]?.includes(name)) return 'it is not in a lower layer';
  if (!(['.', ...entry].join('/') in manifestOf(`packages/${name}`).exports)) return 'it is not an entry point';
  return entry[0] === 'node' && !mayUseNode(file) ? 'it needs Node' : undefined;
}

/** @param {string} folder */
function* faultsIn(folder) {
  const { dependencies, devDependencies } = manifestOf(folder);
  if (!(basename(folder) in MAY_IMPORT)) yield `${folder} has no layer`;
  for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
    const fault = faultOf(folder, folder, name);
    if (fault) yield `${folder} may not depend on ${name}: ${fault}`;
  }
  for (const file of filesIn(`${folder}/src`, base).filter((path) => path.endsWith('.ts'))) {
    const source = readFileSync(join(base, file), 'utf8');
    for (const [, declared, called] of source.matchAll(IMPORT)) {
      const specifier = declared ?? called ?? '';
      const fault = faultOf(folder, file, specifier);
      if (fault) yield `${file} may not import ${specifier}: ${fault}`;
    }
    if (!mayUseNode(file) && NODE_GLOBAL.test(source)) yield `${file} may not use Buffer or process`;
  }
}

const faults = projectFolders(base).flatMap((folder) => [...faultsIn(folder)]);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
