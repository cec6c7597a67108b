import type { Duplex } from 'node:stream';
import type { HostSettings } from '@sshwire/config';
import { after } from '@sshwire/wire/stream';
import type { Client } from 'ssh2';

/** ssh2 counts only the replies to its keep-alives, which wait behind a slow transfer. As in ssh, any data is a sign of life. */
export function endWhenSilent(
  client: Client,
  sock: Duplex,
  { serverAliveInterval, serverAliveCountMax }: HostSettings,
): void {
  if (serverAliveInterval === 0) return;
  const timer = after(serverAliveInterval * 1000 * (serverAliveCountMax + 1), () => {
    // It is the error that ssh2 itself would give.
    client.emit('error', Object.assign(new Error('Keepalive timeout'), { level: 'client-timeout' }));
    sock.destroy();
  });
  sock.on('data', () => timer?.refresh());
  client.once('close', () => clearTimeout(timer));
}
