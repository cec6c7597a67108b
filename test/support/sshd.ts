import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { afterAll, beforeAll, vi } from 'vitest';
import { fixture } from './fixtures.js';
import { locateTool } from './locate-tool.js';
import { scratchFile, scratchRoot } from './scratch.js';
import { isOpenSsh10, tryRun } from './tools.js';

export const user = userInfo().username;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real sshd on a loopback port, with the `p256` fixture as its host key. It reads its files anew for each login. */
export async function startSshd({ hostKey = 'p256', hostCertificate, lines = [] } = {}) {
  // sshd confines its unprivileged child here when it runs as root. Its packages leave that to a service.
  if (process.getuid() === 0) mkdirSync(isOpenSsh10() ? '/var/empty' : '/run/sshd', { recursive: true, mode: 0o755 });
  const port = await freePort();
  const [authorizedKeys, userAuthorities, revokedKeys, log] = ['', '', '', ''].map((content) => scratchFile(content));
  const config = [
    ...lines,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${scratchFile(fixture(hostKey))}`,
    hostCertificate ? `HostCertificate ${scratchFile(hostCertificate)}` : '',
    `AuthorizedKeysFile ${authorizedKeys}`,
    `TrustedUserCAKeys ${userAuthorities}`,
    `RevokedKeys ${revokedKeys}`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'PidFile none',
    isOpenSsh10() ? 'PerSourcePenalties no' : 'UsePAM no',
    'PermitUserRC no',
    'LogLevel DEBUG',
    `SetEnv HOME=${scratchRoot}`,
  ];
  const child = spawn(locateTool('sshd'), ['-D', '-E', log, '-f', scratchFile(config.join('\n'))], { stdio: 'ignore' });
  const readLog = () => readFileSync(log, 'utf8');
  await vi.waitUntil(() => readLog().includes('Server listening'), { timeout: 30_000 });

  /** The arguments for an `ssh` that uses nothing of the developer's. */
  function sshArguments({ key, certificate, knownHosts = `* ${fixture(`${hostKey}.pub`)}`, agent = 'none' }) {
    const keyFile = key ? scratchFile(fixture(key)) : 'none';
    if (certificate) writeFileSync(`${keyFile}-cert.pub`, certificate);
    const options = {
      BatchMode: 'yes',
      StrictHostKeyChecking: 'yes',
      UpdateHostKeys: 'no',
      KexAlgorithms: 'curve25519-sha256',
      UserKnownHostsFile: scratchFile(knownHosts),
      GlobalKnownHostsFile: '/dev/null',
      IdentityAgent: agent,
      IdentityFile: keyFile,

      PubkeyAcceptedAlgorithms: certificate?.split(' ')[0].replace('ssh-rsa', 'rsa-sha2-512'),
    };
    const flags = Object.entries(options).flatMap(([name, value]) => (value ? `-o${name}=${value}` : []));
    return ['-F', '/dev/null', ...flags, '-p', String(port), '-l', user, '127.0.0.1', 'echo asked'];
  }

  return {
    port,
    readLog,
    trust({ keys = '', authorities = '', revoked = '' }) {
      writeFileSync(authorizedKeys, keys);
      writeFileSync(userAuthorities, authorities);
      writeFileSync(revokedKeys, revoked);
    },
    /** `granted` is sshd's own list of the session's merged options. */
    logIn(options) {
      const start = readLog().length;
      const result = tryRun('ssh', sshArguments(options));
      return { ...result, granted: /active: key options: ?(.*)/.exec(readLog().slice(start))?.[1].trim() };
    },
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}

/** An sshd for the tests of the enclosing block. */
export function useSshd(options) {
  const sshd = {};
  beforeAll(async () => {
    Object.assign(sshd, await startSshd(options));
  });
  afterAll(() => sshd.stop());
  return sshd;
}
