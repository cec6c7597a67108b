import { spawn } from 'node:child_process';
import { SshwireError, Writer } from '@sshwire/wire';
import { describeCause } from './causes.js';

const MAX_OUTPUT = 128 * 2 ** 20;

interface Run {
  /** What errors call the program. */
  readonly name: string;
  readonly signal: AbortSignal;
  readonly input?: Uint8Array;
  readonly env?: NodeJS.ProcessEnv;
}

/** The output of a program that is run without a shell. Any end but status 0 is `unavailable`. */
export function runProgram(
  [path = '', ...args]: readonly string[],
  { name, signal, input, env }: Run,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const child = spawn(path, args, { stdio: ['pipe', 'pipe', 'inherit'], signal, env: { ...process.env, ...env } });
    const output = new Writer();
    let length = 0;
    child.stdin.on('error', () => {}).end(input);
    child.stdout.on('data', (chunk: Uint8Array) => {
      length += chunk.length;
      if (length <= MAX_OUTPUT) return void output.writeBytes(chunk);
      reject(new SshwireError('limit-exceeded', `${name} printed more than 128 MiB`));
      child.stdout.destroy();
      child.kill();
    });
    child.on('error', (cause) => {
      child.stdout.destroy();
      reject(
        signal.aborted
          ? signal.reason
          : new SshwireError('unavailable', `${name} could not be started (${describeCause(cause)})`, { cause }),
      );
    });
    child.on('close', (status, killer) =>
      status === 0
        ? resolve(output.toView())
        : reject(new SshwireError('unavailable', `${name} ended with ${killer ?? `status ${status}`}`)),
    );
  });
}
