import type { HostSettings } from '@sshwire/config';
import type { ConnectConfig } from 'ssh2';

/** The settings that ssh2 applies by itself. */
export function transportConfig(settings: HostSettings, hostKeys: readonly string[]): ConnectConfig {
  const config: ConnectConfig = {
    host: settings.hostName,
    port: settings.port,
    username: settings.user,
    readyTimeout: 0,
    keepaliveInterval: settings.serverAliveCountMax && Math.min(settings.serverAliveInterval * 1000, 2 ** 31 - 1),
    keepaliveCountMax: Number.POSITIVE_INFINITY,
  };
  // ssh2's types do not know the patterns that its manual describes.
  return Object.assign(config, {
    algorithms: {
      serverHostKey: supportedOf(hostKeys),
      kex: supportedOf(settings.kexAlgorithms.toSorted(groupExchangeLast)),
      cipher: supportedOf(settings.origins.ciphers ? settings.ciphers : settings.ciphers.toSorted(gcmFirst)),
      hmac: supportedOf(settings.macs),
      compress: settings.compression ? ['zlib@openssh.com', 'none'] : ['none', 'zlib@openssh.com'],
    },
  });
}

/** ssh2 tests the server's prime, which stops the whole program for many seconds. */
function groupExchangeLast(left: string, right: string): number {
  return Number(left.includes('group-exchange')) - Number(right.includes('group-exchange'));
}

/** In ssh2, AES-GCM is native and ChaCha20 is slow. */
function gcmFirst(left: string, right: string): number {
  return Number(right.includes('-gcm')) - Number(left.includes('-gcm'));
}

/** ssh2 throws on a name that it lacks, but passes over a pattern. It applies these members in order. */
function supportedOf(names: readonly string[]): Record<'remove' | 'append', RegExp[]> {
  return { remove: [/^/], append: names.map((name) => new RegExp(`^${name.replaceAll('.', '\\.')}$`)) };
}
