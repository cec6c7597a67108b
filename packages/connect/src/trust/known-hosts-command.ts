import { isAbsolute } from 'node:path';
import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { knownHostsCommandOf } from '@sshwire/config/internal';
import { loadSshConfig } from '@sshwire/config/node';
import { fingerprint } from '@sshwire/keys';
import { encodeBase64 } from '@sshwire/text';
import type { HostAddress } from '@sshwire/trust';
import { encode, SshwireError } from '@sshwire/wire';
import { type Hop, STALL_MILLISECONDS } from '../hop.js';
import { runProgram } from '../run-program.js';

const name = 'KnownHostsCommand';
const HASHES = { MD5: 'md5', SHA1: 'sha1', SHA256: 'sha256', SHA384: 'sha384', SHA512: 'sha512' } as const;

/** The known_hosts lines that KnownHostsCommand prints, if there is one. If it fails, no host is trusted. */
export async function askKnownHostsCommand(
  { settings, scope }: Hop,
  reason: 'ORDER' | 'HOSTNAME' | 'ADDRESS',
  { host, port = 22 }: HostAddress,
  key?: KeyOrCertificate,
): Promise<Uint8Array> {
  if (!settings.knownHostsCommand) return new Uint8Array();
  const words = knownHostsCommandOf(settings, (await loadSshConfig({ file: 'none' })).context, {
    H: port === 22 ? host : `[${host}]:${port}`,
    I: reason,
    f: key ? fingerprint(key, HASHES[settings.fingerprintHash]) : 'NONE',
    K: key ? encodeBase64(encode(keyOrCertificateCodec, key)) : 'NONE',
    t: key?.type ?? 'NONE',
  });
  if (!isAbsolute(words[0] ?? ''))
    throw new SshwireError('malformed', `${name} must begin with a program's whole path`);
  const output = runProgram(words, { name, signal: scope.signal, env: { SSH_AUTH_SOCK: settings.agentSocket } });
  return scope.wait(output, { timeout: STALL_MILLISECONDS, what: `${name} did not end` });
}
