// The settings that the transport and the client apply by themselves.
import { createConnection } from 'node:net';
import { type Algorithms, type ClientOptions, DEFAULT_ALGORITHMS, LEGACY_ALGORITHMS } from '@sshwire/client';
import type { HostSettings } from '@sshwire/config';
import { matchesPattern } from '@sshwire/text/match';
import type { TransportOptions } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import { accountOf, type Hop, STALL_MILLISECONDS } from './hop.js';
import { forwardedAgentPath } from './login/agent.js';

export function transportOptionsOf(settings: HostSettings, hostKeys: readonly string[]): TransportOptions {
  const { origins, rekeyLimit } = settings;
  const ciphers = origins.ciphers ? settings.ciphers : DEFAULT_ALGORITHMS.cipher;
  const macs = knownOf(settings.macs, 'mac');
  const needsNoMac = (name: string): boolean => /gcm|poly1305/.test(name);
  return {
    algorithms: {
      hostKey: supportedOf(hostKeys, 'hostKey', 'HostKeyAlgorithms'),
      // Our own orders, unless the config has one: group exchange takes a round trip more, and AES-GCM is the fastest.
      kex: origins.kexAlgorithms && supportedOf(settings.kexAlgorithms, 'kex', 'KexAlgorithms'),
      cipher: supportedOf(
        macs.length > 0 ? ciphers : ciphers.filter(needsNoMac),
        'cipher',
        'Ciphers, with these MACs,',
      ),
      mac: macs.length > 0 ? macs : undefined,
    },
    rekey: { bytes: rekeyLimit.bytes || undefined, interval: (rekeyLimit.seconds ?? 0) * 1000 || undefined },
    timeout: STALL_MILLISECONDS,
  };
}

export function clientOptionsOf(hop: Hop): Omit<ClientOptions, 'verifyHost'> {
  const { user, sendEnv, setEnv, serverAliveInterval, serverAliveCountMax } = hop.settings;
  const sent = Object.entries(process.env).filter(([name]) => sendEnv.some((pattern) => matchesPattern(name, pattern)));
  const agent = forwardedAgentPath(hop.settings);
  return {
    user,
    env: { ...Object.fromEntries(sent), ...setEnv },
    onBanner: (text) => hop.options.onBanner?.(text, accountOf(hop)),
    forwardAgent: agent === undefined ? undefined : () => createConnection(agent),
    keepAlive:
      serverAliveInterval > 0 ? { interval: serverAliveInterval * 1000, count: serverAliveCountMax } : undefined,
  };
}

function knownOf(names: readonly string[], kind: keyof Algorithms): string[] {
  return names.filter((name) => DEFAULT_ALGORITHMS[kind].includes(name) || LEGACY_ALGORITHMS[kind].includes(name));
}

function supportedOf(names: readonly string[], kind: keyof Algorithms, keyword: string): string[] {
  const supported = knownOf(names, kind);
  if (supported.length > 0) return supported;
  throw new SshwireError(
    'unsupported',
    `${keyword} leaves nothing that sshwire has, such as ${DEFAULT_ALGORITHMS[kind][0]}`,
  );
}
