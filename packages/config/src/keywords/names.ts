// Every word that may start a line, and what it stands for.
import { closestName } from '@sshwire/wire/support';
import type { Settings } from '../settings.js';
import { KEYWORDS } from './table.js';

export type Meaning = keyof Settings | 'Host' | 'Match' | 'Include' | 'RefuseConnection' | 'vendor' | 'ignored';

export const SETTING_NAMES: readonly (keyof Settings)[] = Object.keys(KEYWORDS).filter(isSetting);

const DIRECTIVES = ['Host', 'Match', 'Include', 'RefuseConnection'] as const;

const ALIASES: Readonly<Record<string, keyof Settings>> = {
  ChallengeResponseAuthentication: 'kbdInteractiveAuthentication',
  SkeyAuthentication: 'kbdInteractiveAuthentication',
  TISAuthentication: 'kbdInteractiveAuthentication',
  DSAAuthentication: 'pubkeyAuthentication',
  PubkeyAcceptedKeyTypes: 'pubkeyAcceptedAlgorithms',
  HostbasedKeyTypes: 'hostbasedAcceptedAlgorithms',
  IdentityFile2: 'identityFile',
  KeepAlive: 'tcpKeepAlive',
  SmartcardDevice: 'pkcs11Provider',
  // Debian's.
  ProtocolKeepAlives: 'serverAliveInterval',
  SetupTimeOut: 'serverAliveInterval',
};

/** Apple's, Debian's and Red Hat's. */
const VENDOR = `UseKeychain AppleMultipath GSSAPIKeyExchange GSSAPIClientIdentity GSSAPIServerIdentity GSSAPIRenewalForcesRekey
  GSSAPITrustDns GSSAPIKexAlgorithms RSAMinSize`;

const IGNORED = `Protocol Cipher FallBackToRsh GlobalKnownHostsFile2 UserKnownHostsFile2 UseRoaming UseRsh UsePrivilegedPort
  RhostsAuthentication RSAAuthentication RhostsRSAAuthentication KerberosAuthentication AFSTokenPassing KerberosTGTPassing
  CompressionLevel UseBlacklistedKeys`;

const MEANINGS = new Map<string, Meaning>(
  [
    ...[...SETTING_NAMES, ...DIRECTIVES].map((name) => [name, name] as const),
    ...Object.entries(ALIASES),
    ...VENDOR.split(/\s+/).map((name) => [name, 'vendor'] as const),
    ...IGNORED.split(/\s+/).map((name) => [name, 'ignored'] as const),
  ].map(([name, meaning]) => [name.toLowerCase(), meaning]),
);

/** What people write by analogy with other programs. */
const MISTAKEN: Readonly<Record<string, string>> = {
  username: 'User',
  login: 'User',
  key: 'IdentityFile',
  keyfile: 'IdentityFile',
  privatekey: 'IdentityFile',
  address: 'HostName',
  jumphost: 'ProxyJump',
};

export function meaningOf(keyword: string): Meaning | undefined {
  return MEANINGS.get(keyword.toLowerCase());
}

export function isSetting(name: string | undefined): name is keyof Settings {
  return name !== undefined && Object.hasOwn(KEYWORDS, name);
}

/** As ssh_config(5) spells it, near enough: case does not matter there. */
export function spellingOf(name: string): string {
  return name.replace(/^(?:gssapi|tcp|ca(?=S)|ip|pkcs|mac|.)/, (start) => start.toUpperCase());
}

export function keywordMeantBy(word: string): string | undefined {
  const meant = closestName(word, [...SETTING_NAMES, ...DIRECTIVES]);
  if (meant) return spellingOf(meant);
  const folded = word.toLowerCase();
  const swapped = ['Host', 'User', 'Port', 'Match'].find(
    (name) => [...name.toLowerCase()].sort().join() === [...folded].sort().join(),
  );
  return swapped ?? (Object.hasOwn(MISTAKEN, folded) ? MISTAKEN[folded] : undefined);
}
