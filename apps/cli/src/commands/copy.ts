import { statSync } from 'node:fs';
import { basename, posix } from 'node:path';
import type { Sftp } from '@sshwire/sftp';
import { SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { about, Refusal } from '../io/failure.js';
import { note } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { addLoginOptions, type LoginOptions, logIn } from './remote/log-in.js';

interface Options extends LoginOptions {
  readonly recursive?: boolean;
  readonly preserve?: boolean;
  readonly force?: boolean;
  readonly inPlace?: boolean;
}

interface Place {
  readonly host: string | undefined;
  readonly path: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function addCopy(program: Command): void {
  const command = program
    .command('copy')
    .description('copy a file or folder to or from a host, over SFTP')
    .argument('<from>', 'a path, or HOST:PATH')
    .argument('<to>', 'the other of the two; if it is a folder, the copy goes inside')
    .option('-r, --recursive', 'copy a folder and all that is in it')
    .option('-p, --preserve', 'keep times and modes')
    .option('--force', 'replace what is there already')
    .option(
      '--in-place',
      'write under the final name, for a server that cannot rename; a failure leaves a partial file',
    )
    .addHelpText('after', examples('copy report.pdf prod:', 'copy -r alice@example.com:/var/log/app .'))
    .action(copy);
  addLoginOptions(command, '-P, --port');
}

async function copy(fromText: string, toText: string, options: Options): Promise<void> {
  const [from, to] = [placeOf(fromText), placeOf(toText)];
  const host = from.host ?? to.host;
  if (host === undefined || (from.host && to.host))
    throw new Refusal('exactly one side must be HOST:PATH; for a local name with a colon, put ./ before it');
  const { download, openSftp, upload } = await import('../network.js');
  const client = await logIn(host, options, {
    command: 'sftp',
    overrides: { sessiontype: 'subsystem', forwardagent: false },
  });
  try {
    const sftp = await openSftp(client);
    const target = await targetOf(from, to, sftp, options);
    const { skipped } = await untilInterrupted((signal) =>
      withProgress(
        'Copying',
        (show) =>
          (from.host ? download : upload)(sftp, from.path, target, {
            recursive: options.recursive,
            preserve: options.preserve,
            inPlace: options.inPlace,
            signal,
            onProgress: ({ bytes, totalBytes }) => show(bytes / totalBytes),
          }),
        { hasBar: true },
      ),
    );
    for (const path of skipped) note(`${path} was not copied, as it is neither a file nor a folder`);
  } catch (error) {
    throw error instanceof SshwireError ? new Refusal(inOurWords(error.message)) : error;
  } finally {
    await client.close();
  }
}

function inOurWords(message: string): string {
  return message.replace('; set recursive', '; add -r').replace('. With inPlace', '. With --in-place');
}

/** As for scp, a colon counts only before the first slash. A remote path starts from the home folder. */
function placeOf(text: string): Place {
  if (text === '') throw new Refusal('a path is empty');
  // Its scheme would be taken for the host.
  if (/^(?:sftp|scp|ssh):\/\//i.test(text)) throw new Refusal(`write ${text} as HOST:PATH, not as a URL`);
  const [, user = '', bracketed, bare, path] = /^([^/:]*@)?(?:\[([^/\]]+)\]|([^/:@]+)):(.*)$/s.exec(text) ?? [];
  if (path === undefined || (process.platform === 'win32' && /^[A-Za-z]:/.test(text)))
    return { host: undefined, path: text };
  return { host: user + (bracketed ?? bare), path: path.replace(/^~(?:\/+|$)/, '') || '.' };
}

async function targetOf(from: Place, to: Place, sftp: Sftp, { force }: Options): Promise<string> {
  async function find({ host, path }: Place): Promise<{ isDirectory(): boolean } | undefined> {
    if (!host) return about(path, () => statSync(path, { throwIfNoEntry: false }));
    return sftp.stat(path).catch((error) => (error.code === 'not-found' ? undefined : Promise.reject(error)));
  }
  const name = from.host ? posix.basename(from.path) : basename(from.path);
  const isFolder = (await find(to))?.isDirectory();
  if (!isFolder && to.path.endsWith('/')) throw new Refusal(`${to.path}: there is no such folder`);
  // Not path.join, which would resolve a `..` after a link differently from the system.
  const path = isFolder && !['', '.', '..'].includes(name) ? `${to.path.replace(/\/$/, '')}/${name}` : to.path;
  if (force || !(await find({ ...to, path }))) return path;
  if (!(await find(from))) throw new Refusal(`${from.path}: there is no such file or folder`);
  throw new Refusal(`${path} exists already; add --force to replace what is there`);
}

/** The transfer gets to remove its temporary files. Dying of the signal then tells a calling shell to stop too. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of SIGNALS) process.once(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}
