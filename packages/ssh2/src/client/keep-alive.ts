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
  // Intervals are counted, not time, so that a program that was busy does not blame the server.
  let silences = 0;
  const timer = after(serverAliveInterval * 1000, () => {
    if (++silences <= serverAliveCountMax) return void timer?.refresh();
    // It is the error that ssh2 itself would give.
    client.emit('error', Object.assign(new Error('Keepalive timeout'), { level: 'client-timeout' }));
    sock.destroy();
  });
  sock.on('data', () => {
    silences = 0;
    timer?.refresh();
  });
  client.once('close', () => clearTimeout(timer));
}
