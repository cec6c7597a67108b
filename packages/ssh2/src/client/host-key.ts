// Whether a host is trusted, in two steps: ssh2 shows the key before the host has proved that it holds it.
import type { HostSettings } from '@sshwire/config';
import { fingerprint, keyBits, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { type Hop, nameOf } from './hop.js';
import { HostFiles } from './known-hosts.js';

const LOOPBACK = /^(?:localhost|127(?:\.(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3}|::1)$/;

/** Whether the key needs no confirmation. It throws for one that none could mend. */
export function screenHostKey(key: PublicKey, files: HostFiles, hop: Hop): boolean {
  if (isShortRsa(key, hop.settings))
    throw new SshwireError('weak-algorithm', `the key of ${nameOf(hop)} is shorter than RequiredRSASize`);
  try {
    return files.isKnown(key) || isExempt(hop.settings);
  } catch (error) {
    if (error instanceof SshwireError && error.code === 'host-key-changed' && isExempt(hop.settings)) return true;
    throw error;
  }
}

/** Records a new key that the host has proved, if the settings or the caller accept it. */
export async function admitHostKey(key: PublicKey, files: HostFiles, hop: Hop): Promise<void> {
  if (!(await isAccepted(key, files, hop))) throw untrusted(key, files, hop);
  // Another connection may have recorded a key meanwhile.
  const current = new HostFiles(hop.settings);
  if (!current.isKnown(key)) current.record(key);
}

export function isShortRsa(key: PublicKey, { requiredRSASize }: HostSettings): boolean {
  return key.type === 'ssh-rsa' && (keyBits(key) ?? 0) < requiredRSASize;
}

function isExempt({
  noHostAuthenticationForLocalhost,
  hostKeyAlias,
  hostName,
  proxyCommand,
  proxyJump,
}: HostSettings): boolean {
  const isDirect = !proxyCommand && proxyJump.length === 0;
  return noHostAuthenticationForLocalhost && isDirect && hostKeyAlias === undefined && LOOPBACK.test(hostName);
}

async function isAccepted(
  key: PublicKey,
  files: HostFiles,
  { settings, options: { confirmHost }, scope }: Hop,
): Promise<boolean> {
  const { strictHostKeyChecking, batchMode, hostName: host, port } = settings;
  if (strictHostKeyChecking === true) return false;
  // A caller who gave a check expects it to run, however lax the file is.
  if (!confirmHost) return strictHostKeyChecking !== 'ask' && files.hasUserFile;
  if (batchMode && strictHostKeyChecking === 'ask') return false;
  return (await scope.ask(() => confirmHost({ host, port, key, fingerprint: fingerprint(key) }))) === true;
}

function untrusted(key: PublicKey, files: HostFiles, hop: Hop): SshwireError {
  const { strictHostKeyChecking, batchMode } = hop.settings;
  const reasons = [
    files.hasAuthority &&
      'only a @cert-authority line covers it, and ssh2 cannot use host certificates: list the key itself',
    strictHostKeyChecking === true && 'StrictHostKeyChecking is yes',
    batchMode && strictHostKeyChecking === 'ask' && 'BatchMode forbids asking',
    !files.hasUserFile && !hop.options.confirmHost && 'UserKnownHostsFile is none',
    hop.options.confirmHost ? 'confirmHost did not return true' : 'add it to known_hosts, or pass confirmHost',
  ];
  return new SshwireError(
    'untrusted',
    `the key ${fingerprint(key)} of ${nameOf(hop)} is not known; ${reasons.find(Boolean)}`,
  );
}
