import { parseSshConfig, resolveHost } from '@sshwire/config';
import SSHConfig from 'ssh-config';
import { contest } from './contest.js';

const CONTEXT = { localUser: 'alice', home: '/home/alice' };

/** Two sizes, so that the times show how it grows. */
export async function config(): Promise<void> {
  for (const count of [1000, 10_000]) {
    const text = Array.from(
      { length: count },
      (_, index) => `Host h${index}\n  HostName h${index}.example.com\n  Port 2222\n\n`,
    ).join('');
    const last = `h${count - 1}`;
    await contest({
      work: `Parse ${count.toLocaleString('en')} Host blocks and resolve the last`,
      peer: 'ssh-config',
      isLong: true,
      ours: () => resolveHost(parseSshConfig(text), last, CONTEXT).hostName,
      theirs: () => SSHConfig.parse(text).compute(last).HostName,
    });
  }
}
