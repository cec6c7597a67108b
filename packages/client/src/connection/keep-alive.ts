import { SshwireError } from '@sshwire/wire';
import { after } from '@sshwire/wire/stream';
import type { Connection } from './connection.js';
import { NO_DETAILS } from './messages.js';

/** After each `interval` of silence it asks for a sign of life, and gives up after `count` of those. Any byte is such a sign. */
export function keepAlive(connection: Connection, interval: number, count: number): void {
  const { transport } = connection;
  let [unanswered, heard] = [0, transport.lastHeard];
  let timer = after(interval, check);
  transport.scope.defer(() => clearTimeout(timer));

  function check(): void {
    const hasHeard = transport.lastHeard !== heard;
    heard = transport.lastHeard;
    unanswered = hasHeard ? 0 : unanswered + 1;
    if (unanswered > count) {
      transport.scope.fail(
        new SshwireError('timeout', `the server has sent nothing for ${(interval * unanswered) / 1000} s`),
      );
      return;
    }
    timer = after(hasHeard ? Math.max(0, heard + interval - performance.now()) : interval, check);
    if (!hasHeard) connection.request('keepalive@openssh.com', NO_DETAILS, () => {});
  }
}
