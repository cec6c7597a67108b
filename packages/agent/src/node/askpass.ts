import { spawn } from 'node:child_process';
import { plainKeyOf } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import { printable } from '@sshwire/wire/support';
import type { MemoryAgentOptions } from '../memory/memory-agent.js';

const MAX_ANSWER_LENGTH = 1024;

/**
 * A `confirm` for `MemoryAgent` that runs a program such as `$SSH_ASKPASS`, as ssh-agent does. Status 0 with no answer, or with
 * `yes`, allows the use. The program is ended if the client leaves. Any failure refuses.
 */
export function confirmWithAskpass(program: string): NonNullable<MemoryAgentOptions['confirm']> {
  return ({ key, comment, user }, { signal }) =>
    new Promise((resolve) => {
      const purpose =
        user === undefined ? '' : `\npublic key authentication request for user "${printable(user)}" to listed host`;
      const question = `Allow use of key ${printable(comment)}?\nKey fingerprint ${fingerprint(plainKeyOf(key))}.${purpose}`;
      const env = { ...process.env, SSH_ASKPASS_PROMPT: 'confirm' };
      const child = spawn(program, [question], { env, signal, stdio: ['ignore', 'pipe', 'ignore'] });
      let answer = '';
      child.stdout.on('data', (chunk) => {
        answer = (answer + chunk).slice(0, MAX_ANSWER_LENGTH);
      });
      child.on('error', () => resolve(false));
      child.on('close', (status) => resolve(status === 0 && /^(?:yes)?(?:[\r\n]|$)/i.test(answer)));
    });
}
