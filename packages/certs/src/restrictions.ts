import { isInNetworkList, isNetworkList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Certificate, CertificateOption } from './certificate.js';

/** What a session may do. */
export interface Permissions {
  readonly x11Forwarding: boolean;
  readonly agentForwarding: boolean;
  readonly portForwarding: boolean;
  readonly pty: boolean;
  readonly userRc: boolean;
}

/** What the caller must apply to a session that it lets in. */
export interface Restrictions {
  readonly permissions: Permissions;
  /** Run this, whatever the client asks for. */
  readonly forceCommand: string | undefined;
  /** Refuse a security key's signature unless its flags have 0x01. */
  readonly touchRequired: boolean;
  /** Refuse a security key's signature unless its flags have 0x04. */
  readonly verifyRequired: boolean;
}

export interface OptionPolicy {
  /** The peer's IP address. A certificate with `source-address` is refused without it. */
  readonly sourceAddress?: string | undefined;
  /** Names of the critical options that the caller applies itself, such as `force-command`. */
  readonly enforcedOptions?: readonly string[] | undefined;
}

/** The extensions that ssh-keygen gives a user certificate. */
export const PERMISSION_EXTENSIONS: Readonly<Record<keyof Permissions, string>> = {
  x11Forwarding: 'permit-X11-forwarding',
  agentForwarding: 'permit-agent-forwarding',
  portForwarding: 'permit-port-forwarding',
  pty: 'permit-pty',
  userRc: 'permit-user-rc',
};

export function requireEnforcedOptions(
  { role, criticalOptions }: Certificate,
  { enforcedOptions = [] }: OptionPolicy,
): void {
  if (!Array.isArray(enforcedOptions))
    throw new SshwireError('invalid-argument', 'enforcedOptions must be a list of names');
  for (const { name } of criticalOptions) {
    if (role === 'user' && (name === 'source-address' || enforcedOptions.includes(name))) continue;
    const reason = role === 'host' ? 'a host certificate may have none' : 'nothing here is declared to enforce it';
    throw new SshwireError(
      'unknown-critical-option',
      `the certificate has the critical option ${quoteName(name)}, and ${reason}`,
    );
  }
}

export function requireSourceAddress({ criticalOptions }: Certificate, { sourceAddress }: OptionPolicy): void {
  const list = singleValue(criticalOptions, 'source-address');
  if (list === undefined || (sourceAddress !== undefined && isInNetworkList(sourceAddress, list))) return;
  const peer = sourceAddress === undefined ? 'no address was given' : `the peer is ${quoteName(sourceAddress)}`;
  const fault = isNetworkList(list) ? peer : 'that is not a list of addresses and networks';
  throw new SshwireError(
    'wrong-source-address',
    `the certificate is only for connections from "${list.slice(0, 200)}", and ${fault}`,
  );
}

export function readRestrictions(certificate: Certificate): Restrictions {
  // Extensions grant a host nothing, so OpenSSH does not look at them.
  const extensions = certificate.role === 'user' ? certificate.extensions : [];
  const permits = (permission: keyof Permissions): boolean => hasFlag(extensions, PERMISSION_EXTENSIONS[permission]);
  return {
    permissions: {
      x11Forwarding: permits('x11Forwarding'),
      agentForwarding: permits('agentForwarding'),
      portForwarding: permits('portForwarding'),
      pty: permits('pty'),
      userRc: permits('userRc'),
    },
    forceCommand: singleValue(certificate.criticalOptions, 'force-command'),
    touchRequired: !hasFlag(extensions, 'no-touch-required'),
    verifyRequired: hasFlag(certificate.criticalOptions, 'verify-required'),
  };
}

export function hasFlag(options: readonly CertificateOption[], name: string): boolean {
  const matches = options.filter((option) => option.name === name);
  if (matches.some(({ data }) => data.length > 0))
    throw new SshwireError('malformed', `the flag ${name} must have no value`);
  return matches.length > 0;
}

export function singleValue(options: readonly CertificateOption[], name: string): string | undefined {
  const [option, repeated] = options.filter((candidate) => candidate.name === name);
  if (repeated) throw new SshwireError('malformed', `the option ${name} must appear only once`);
  if (option?.data.length === 0) throw new SshwireError('malformed', `the option ${name} needs a value`);
  if (option && option.value === undefined) {
    throw new SshwireError(
      'malformed',
      `the value of ${name} is not one string with its own length before it; the CA must add that inner length`,
    );
  }
  return option?.value;
}
