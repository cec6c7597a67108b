import { SshwireError, Writer } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { requireKnownMembers } from '@sshwire/wire/support';
import type { Channel } from '../connection/channel.js';
import type { Inbox } from '../connection/inbox.js';
import { bytesOf } from '../connection/streams.js';
import { abandon, type Exit, type SpawnOptions, type Started } from './remote-command.js';

export interface RunOptions extends SpawnOptions {
  /** All of the command's standard input. By default it is empty. */
  readonly input?: string | Uint8Array | undefined;
  /** With `false`, a command that fails gives its result too. */
  readonly reject?: boolean | undefined;
  /** The most bytes of stdout and stderr together, by default 64 MiB. More is `limit-exceeded`. */
  readonly maxOutput?: number | undefined;
}

/** In the texts, a byte that is not UTF-8 is one of U+DC80…U+DCFF, which `encodeText` turns back. */
export interface RunResult extends Exit {
  readonly stdout: string;
  readonly stderr: string;
}

/** What `run` rejects with once the command has started: `command-failed`, or another error with the output so far. */
export type CommandError = SshwireError & RunResult;

const USUAL_MAX_OUTPUT = 64 * 2 ** 20;
const MAX_SHOWN_LENGTH = 200;

export async function run(start: () => Promise<Started>, options: RunOptions): Promise<RunResult> {
  requireKnownMembers(options, ['input', 'reject', 'maxOutput', 'pty', 'env', 'signal']);
  const { input = '', reject, maxOutput = USUAL_MAX_OUTPUT } = options;
  if (!(typeof maxOutput === 'number' && maxOutput >= 0))
    throw new SshwireError('invalid-argument', 'maxOutput must be a number of bytes');
  const bytes = bytesOf(input);
  const { channel, exited } = await start();
  // A command need not read its input.
  channel.write(bytes).then(
    () => channel.sendEof(),
    () => {},
  );
  const budget = { left: maxOutput };
  const [stdout, stderr] = await Promise.all([
    collect(channel.output, channel, budget),
    collect(channel.errors, channel, budget),
  ]);
  const exit = await exited.catch((error: unknown) => ({ error }));
  const failure = budget.left < 0 ? tooMuchOutput() : 'error' in exit ? exit.error : undefined;
  const result = { stdout, stderr, exitCode: undefined, exitSignal: undefined, ...('error' in exit ? {} : exit) };
  if (failure !== undefined) throw failure instanceof SshwireError ? Object.assign(failure.at({}), result) : failure;
  if (result.exitCode === 0 || reject === false) return result;
  throw Object.assign(new SshwireError('command-failed', describe(result)), result);
}

/** All that comes, up to the end or a failure, which `exited` reports. */
async function collect(inbox: Inbox, channel: Channel, budget: { left: number }): Promise<string> {
  // One growing buffer, as a server could send a million pieces.
  const collected = new Writer();
  const next = (): Promise<Uint8Array | undefined> => inbox.take().catch(() => undefined);
  for (let chunk = await next(); chunk; chunk = await next()) {
    budget.left -= chunk.length;
    if (budget.left < 0) abandon(channel, tooMuchOutput());
    else collected.writeBytes(chunk);
  }
  return decodeText(collected.toView());
}

function tooMuchOutput(): SshwireError {
  return new SshwireError('limit-exceeded', 'the output is longer than maxOutput; raise that, or stream it with spawn');
}

/** The command stays out of the message, as it may hold a secret. */
function describe({ exitCode, exitSignal, stderr }: RunResult): string {
  const end = exitSignal
    ? `was ended by the signal ${exitSignal}`
    : exitCode === undefined
      ? 'ended without a status'
      : `ended with status ${exitCode}`;
  const lastLine = stderr.trimEnd().slice(-MAX_SHOWN_LENGTH).split('\n').at(-1);
  return `the command ${end}${lastLine ? `: ${lastLine}` : ''}`;
}
