// Whether a host that has proved that it holds a key is the one that was meant.
import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import type { HostSettings } from '@sshwire/config';
import { fingerprint, keyBits, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { type Hop, nameOf } from '../hop.js';
import { addressOf, HostFiles } from './host-files.js';
import { askKnownHostsCommand } from './known-hosts-command.js';

const LOOPBACK = /^(?:127\.\d+\.\d+\.\d+|::1)$/;

/** What the connection has shown of the host. */
export interface Sighting {
  readonly key: KeyOrCertificate;
  /** Its IP address. Nothing behind a jump or a ProxyCommand. */
  readonly ip: string | undefined;
  /** The transport cannot ask for a certificate, so the host may have one that is revoked. */
  readonly hidesCertificates?: boolean;
}

/**
 * Resolves if the key is known, or if it is new and the settings or the caller accept it; it is then recorded. It rejects with
 * `untrusted`, `host-key-changed`, `revoked`, `weak-algorithm` or `unavailable`.
 */
export async function requireTrustedHost(hop: Hop, sighting: Sighting): Promise<void> {
  const { settings } = hop;
  const [shown, key, address] = [sighting.key, plainKeyOf(sighting.key), addressOf(settings)];
  if (isShortRsa(key, settings))
    throw new SshwireError('weak-algorithm', `the key of ${nameOf(hop)} is shorter than RequiredRSASize`);
  const printed = await askKnownHostsCommand(hop, 'HOSTNAME', address, shown);
  const files = new HostFiles(settings, address, printed);
  const isExempt =
    settings.noHostAuthenticationForLocalhost &&
    settings.hostKeyAlias === undefined &&
    LOOPBACK.test(sighting.ip ?? '');
  if (isExempt) return void unlessChanged(() => files.judge(shown));
  const verdict = files.judge(shown);
  // A certificate names the host, whatever its address.
  const recordAddress =
    verdict === true && isCertificate(shown) ? undefined : await checkAddress(hop, key, sighting.ip);
  if (verdict !== true) {
    const refusal = await refusalOfNew(key, files, hop, sighting);
    if (refusal) {
      const ofCertificate =
        verdict.code === 'untrusted' ? '' : `, and its certificate is not valid (${verdict.reason})`;
      throw new SshwireError(
        'untrusted',
        `the key ${fingerprint(key)} of ${nameOf(hop)} is not known${ofCertificate}; ${refusal}`,
      );
    }
    // Another connection may have recorded a key meanwhile.
    const current = new HostFiles(settings, address, printed);
    if (current.judge(shown) !== true) current.record(key);
  }
  recordAddress?.();
}

export function isShortRsa(key: PublicKey, { requiredRSASize }: HostSettings): boolean {
  return key.type === 'ssh-rsa' && (keyBits(key) ?? 0) < requiredRSASize;
}

/** CheckHostIP. It throws if the address is known by another key, and returns what records a new address. */
async function checkAddress(hop: Hop, key: PublicKey, ip: string | undefined): Promise<(() => void) | undefined> {
  const { settings } = hop;
  if (!settings.checkHostIP || ip === undefined || LOOPBACK.test(ip)) return undefined;
  const address = { host: ip, port: settings.port };
  const printed = await askKnownHostsCommand(hop, 'ADDRESS', address, key);
  const files = (): HostFiles => new HostFiles(settings, address, printed);
  // The host's name has vouched for the key, or will be asked about; ssh only warns of the address when it is told to be lax.
  const verdict =
    settings.strictHostKeyChecking === false ? unlessChanged(() => files().judge(key)) : files().judge(key);
  if (!(verdict instanceof SshwireError)) return undefined;
  // It is only a further check, so a file that cannot be written stops nothing.
  return () => attempt(() => files().judge(key) === true || files().record(key));
}

function unlessChanged<T>(judge: () => T): T | undefined {
  try {
    return judge();
  } catch (error) {
    if (error instanceof SshwireError && error.code === 'host-key-changed') return undefined;
    throw error;
  }
}

/** Why a new key is not accepted, if it is not. */
async function refusalOfNew(
  key: PublicKey,
  files: HostFiles,
  hop: Hop,
  { hidesCertificates }: Sighting,
): Promise<string | undefined> {
  const { strictHostKeyChecking, batchMode, hostName: host, port } = hop.settings;
  const { confirmHost } = hop.options;
  const { hasAuthority } = files;
  const isBlind = hasAuthority && hidesCertificates;
  const blindness = isBlind
    ? 'a @cert-authority line covers it, but ssh2 cannot use host certificates: use @sshwire/connect, or list the key itself'
    : undefined;
  if (strictHostKeyChecking === true) return blindness ?? 'StrictHostKeyChecking is yes';
  if (batchMode && strictHostKeyChecking === 'ask') return blindness ?? 'BatchMode forbids asking';
  const isAcceptedByConfig = strictHostKeyChecking !== 'ask' && files.hasUserFile && !isBlind;
  // A caller who gave a check expects it to run, however lax the file is.
  if (confirmHost) {
    const answer = await hop.scope.ask(() =>
      confirmHost({ host, port, key, fingerprint: fingerprint(key), hasAuthority, isAcceptedByConfig }),
    );
    return answer === true ? undefined : (blindness ?? 'confirmHost did not return true');
  }
  if (!files.hasUserFile) return 'UserKnownHostsFile is none';
  return blindness ?? (isAcceptedByConfig ? undefined : 'add it to known_hosts, or pass confirmHost');
}
