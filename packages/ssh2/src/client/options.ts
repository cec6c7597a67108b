import type { HostSettings } from '@sshwire/config';
import { OPTION_NAMES, requireOptionTypes, type SharedOptions } from '@sshwire/connect/internal';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import type { Client } from 'ssh2';
import { isUnusedClient } from './internals.js';

export interface ConnectOptions extends SharedOptions {
  /** A new ssh2 Client to log in, such as another library's. */
  readonly client?: Client | undefined;
}

/** The other words are mostly ssh2's own options. */
const VOCABULARY: Vocabulary<ConnectOptions> = {
  names: [...OPTION_NAMES, 'client'],
  otherWords: [
    { words: /^(?:config(?:path)?|file|sshconfig)$/, use: 'configFile' },
    { words: /^username$/, use: 'user' },
    { words: /^(?:private)?keys?(?:path|file)?$|^certificate$/, use: 'signers, or overrides: { IdentityFile }' },
    {
      words: /^(?:host(?:verifier|hash|keys?|fingerprints?)|fingerprints?|verifyhost(?:key)?)$/,
      use: 'confirmHost, or a known_hosts file',
    },
    { words: /^(?:trykeyboard|authhandler)$/, use: 'signers, password or keyboardInteractive' },
    {
      words:
        /^(?:host(?:name|keyalias)?|sock|agent(?:forward)?|algorithms|(?:ready|connect)?timeout|keepalive.+|localaddress|forceipv.|identit.+|proxy.*|jumps?|.*knownhosts.*|stricthost.*|.*revoked.*|krl)$/,
      use: "overrides with ssh_config's keyword",
    },
  ],
};

export function requireConnectOptions(options: ConnectOptions): void {
  refuseSlips(options, VOCABULARY);
  requireOptionTypes(options);
  if (Reflect.get(options, 'forwards') === true)
    throw new SshwireError('unsupported', 'ssh2 sets up no forwards from the config; use @sshwire/connect');
  const { client } = options;
  if (client !== undefined && !isUnusedClient(client))
    throw new SshwireError('invalid-argument', 'client must be an ssh2 Client that is not connected');
}

export function refuseBareKeywords(options: ConnectOptions, settings: HostSettings): void {
  const words = new RegExp(`^(?:${Object.keys(settings).join('|')})$`, 'i');
  refuseSlips(options, {
    names: VOCABULARY.names,
    otherWords: [{ words, use: "overrides with ssh_config's keyword" }],
  });
}
