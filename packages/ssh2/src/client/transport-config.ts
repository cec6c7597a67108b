import type { HostSettings } from '@sshwire/config';
import type { ConnectConfig } from 'ssh2';

/** The settings that ssh2 applies by itself. */
export function transportConfig(settings: HostSettings, knownTypes: readonly string[]): ConnectConfig {
  // A host has several keys, and any but a known one would count as changed.
  const isKnown = (name: string): number => Number(knownTypes.includes(name.replace(/^rsa-sha2-\d+$/, 'ssh-rsa')));
  const config: ConnectConfig = {
    host: settings.hostName,
    port: settings.port,
    username: settings.user,
    readyTimeout: 0,
    keepaliveInterval: Math.min(settings.serverAliveInterval * 1000, 2 ** 31 - 1),
    keepaliveCountMax: settings.serverAliveCountMax || Number.POSITIVE_INFINITY,
  };
  // ssh2's types do not know the patterns that its manual describes.
  return Object.assign(config, {
    algorithms: {
      serverHostKey: supportedOf(settings.hostKeyAlgorithms.toSorted((left, right) => isKnown(right) - isKnown(left))),
      kex: supportedOf(settings.kexAlgorithms),
      cipher: supportedOf(settings.origins.ciphers ? settings.ciphers : settings.ciphers.toSorted(gcmFirst)),
      hmac: supportedOf(settings.macs),
      compress: settings.compression ? ['zlib@openssh.com', 'none'] : ['none', 'zlib@openssh.com'],
    },
  });
}

/** In ssh2, AES-GCM is native and ChaCha20 is slow. */
function gcmFirst(left: string, right: string): number {
  return Number(right.includes('-gcm')) - Number(left.includes('-gcm'));
}

/** ssh2 throws on a name that it lacks, but passes over a pattern. It applies these members in order. */
function supportedOf(names: readonly string[]): Record<'remove' | 'append', RegExp[]> {
  return { remove: [/^/], append: names.map((name) => new RegExp(`^${name.replaceAll('.', '\\.')}$`)) };
}
