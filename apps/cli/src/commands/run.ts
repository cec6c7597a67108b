import type { Command } from 'commander';
import { examples } from '../help.js';
import { Refusal, report } from '../io/failure.js';
import { addLoginOptions, type LoginOptions, logIn } from './remote/log-in.js';

/** As in ssh, so that it stands apart from the command's own. */
const NO_STATUS = 255;

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description("run a command on a host, as ssh does; the status is the command's, or else 255")
    .argument('<host>', '[user@]host, or an alias of ssh_config')
    .argument('<command...>', "joined with spaces, for the host's shell")
    .passThroughOptions()
    .addHelpText('after', examples('run prod uptime', 'run -p 2222 alice@example.com ls -l /var/log'))
    .action((host: string, words: string[], options: LoginOptions) =>
      run(host, (words[0] === '--' ? words.slice(1) : words).join(' '), options).catch((error) => {
        report(error);
        process.exitCode = NO_STATUS;
      }),
    );
  addLoginOptions(command, '-p, --port');
}

async function run(host: string, command: string, options: LoginOptions): Promise<void> {
  if (command.startsWith('-')) throw new Refusal('put the flags of sshwire before the host');
  const client = await logIn(host, options, { command });
  try {
    const { stdin, stdout, stderr, exited } = await client.spawn(command);
    // The command need not read its input.
    send(stdin).catch(() => {});
    // Should our output be closed early, the program ends with this status.
    process.exitCode = NO_STATUS;
    const [{ exitCode, exitSignal }] = await Promise.all([
      exited,
      show(stdout, process.stdout),
      show(stderr, process.stderr),
    ]);
    if (exitCode === undefined)
      throw new Refusal(`the command ended ${exitSignal ? `by the signal ${exitSignal}` : 'without a status'}`);
    process.exitCode = Math.min(exitCode, NO_STATUS);
  } finally {
    process.stdin.destroy();
    await client.close();
  }
}

async function send(input: WritableStream<Uint8Array>): Promise<void> {
  const writer = input.getWriter();
  try {
    for await (const chunk of process.stdin) await writer.write(chunk);
  } finally {
    await writer.close();
  }
}

async function show(output: ReadableStream<Uint8Array>, stream: NodeJS.WriteStream): Promise<void> {
  for await (const chunk of output) await new Promise((resolve) => stream.write(chunk, resolve));
}
