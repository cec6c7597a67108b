import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cliPath } from './tools.js';

/** Runs the CLI on a real pseudo-terminal. Each `[prompt, keys]` is typed once its prompt has appeared. */
export async function sshwireOnTerminal(args, answers = [], env = {}) {
  const command = [process.execPath, cliPath, ...args].map((word) => `'${word}'`).join(' ');
  const child = spawn('script', ['-qec', `exec ${command}`, '/dev/null'], {
    env: { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', ...env },
  });
  const waiting = [...answers];
  let screen = '';
  let answered = 0;
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
    if (waiting.length === 0 || !screen.includes(waiting[0][0], answered)) return;
    answered = screen.length;
    child.stdin.write(waiting.shift()[1]);
  });
  const [status] = await once(child, 'close');
  return { status, screen };
}
