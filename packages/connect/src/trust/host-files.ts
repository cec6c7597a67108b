import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import type { HostSettings } from '@sshwire/config';
import { keyBits, type PublicKey } from '@sshwire/keys';
import {
  addKnownHost,
  checkHostKey,
  findKnownHosts,
  formatKnownHosts,
  type HostAddress,
  isRevoked,
  type KnownHosts,
  type Krl,
  knownKeyTypes,
  parseKnownHosts,
  parseRevokedKeys,
  verifyHostKey,
} from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { describeCause } from '../causes.js';
import { isFolder, isNullDevice, readIfPresent } from '../files.js';

const LF = 0x0a;
const LEAST_RSA_BITS = 1024;

/** The name under which a host's key is looked up. */
export function addressOf({ hostKeyAlias, hostName, port }: HostSettings): HostAddress {
  return hostKeyAlias === undefined ? { host: hostName, port } : { host: hostKeyAlias };
}

/** What all known_hosts files and revocation lists say now about one name or address of a host. */
export class HostFiles {
  readonly #settings: HostSettings;
  readonly #address: HostAddress;
  readonly #parts: { path: string; bytes: Uint8Array }[];
  readonly #hosts: KnownHosts;
  readonly #revoked: Krl[];

  /** `printed` is the output of KnownHostsCommand. */
  constructor(settings: HostSettings, address: HostAddress, printed: Uint8Array) {
    const paths = [...settings.userKnownHostsFile, ...settings.globalKnownHostsFile].filter(isPath);
    this.#settings = settings;
    this.#address = address;
    this.#parts = [
      ...paths.map((path) => ({ path, bytes: readKnownHosts(path) })),
      { path: 'KnownHostsCommand', bytes: printed },
    ].map(({ path, bytes }) => ({ path, bytes: concatBytes(bytes, Uint8Array.of(LF)) }));
    this.#hosts = parseKnownHosts(concatBytes(...this.#parts.map(({ bytes }) => bytes)));
    this.#revoked = settings.revokedHostKeys.filter(isPath).map(readRevoked);
  }

  get knownTypes(): string[] {
    return this.#addresses.map((address) => knownKeyTypes(this.#hosts, address)).find(({ length }) => length > 0) ?? [];
  }

  /** Without one, ssh accepts no new key, whatever StrictHostKeyChecking says. */
  get hasUserFile(): boolean {
    return this.#settings.userKnownHostsFile.some(isPath);
  }

  get hasAuthority(): boolean {
    const entries = this.#addresses.flatMap((address) => findKnownHosts(this.#hosts, address));
    return entries.some(({ marker }) => marker === 'cert-authority');
  }

  /** `true`, or why a new key or its certificate is not trusted. It throws for a key that has changed, or is revoked or weak. */
  judge(shown: KeyOrCertificate): true | SshwireError {
    const isListed = (key: KeyOrCertificate): boolean => this.#revoked.some((list) => isRevoked(list, key));
    const query = { ...this.#address, key: shown, isRevoked: isListed, allowWeakAlgorithms: false };
    if (isCertificate(shown) && checkHostKey(this.#hosts, query).status !== 'revoked') {
      const { signature, signatureKey } = shown;
      if (!this.#settings.caSignatureAlgorithms.includes(signature.algorithm)) return this.judge(plainKeyOf(shown));
      // The config has asked for SHA-1 by name.
      query.allowWeakAlgorithms = signature.algorithm === 'ssh-rsa' && (keyBits(signatureKey) ?? 0) >= LEAST_RSA_BITS;
    }
    const result = attempt(() => verifyHostKey(this.#hosts, query));
    if (!(result instanceof SshwireError)) return true;
    const isWeak = result.code === 'weak-algorithm' && !isCertificate(shown);
    if (!isWeak && checkHostKey(this.#hosts, query).status === 'unknown') return result;
    throw this.#located(result);
  }

  /** One appending write, so that no line of another process can be lost. */
  record(key: PublicKey): void {
    const [path] = this.#settings.userKnownHostsFile.filter(isPath);
    if (path === undefined || isNullDevice(path)) return;
    const entry = { ...this.#address, key, hashed: this.#settings.hashKnownHosts };
    const line = formatKnownHosts(addKnownHost(parseKnownHosts(''), entry));
    const isLineOpen = (readIfPresent(path)?.bytes.at(-1) ?? LF) !== LF;
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      appendFileSync(path, isLineOpen ? `\n${line}` : line, { mode: 0o644 });
    } catch (cause) {
      throw new SshwireError('unavailable', `the host's key cannot be added to ${path} (${describeCause(cause)})`, {
        cause,
      });
    }
  }

  /** A host may be listed without its port. */
  get #addresses(): HostAddress[] {
    return [this.#address, { host: this.#address.host }];
  }

  #located(error: SshwireError): SshwireError {
    let { line } = error;
    if (line === undefined) return error;
    for (const { path, bytes } of this.#parts) {
      const count = bytes.filter((byte) => byte === LF).length;
      if (line <= count) return new SshwireError(error.code, `${path}: ${error.reason}`, { line });
      line -= count;
    }
    return error;
  }
}

function isPath(name: string): boolean {
  return name.toLowerCase() !== 'none';
}

/** As in ssh, a folder has no lines. */
function readKnownHosts(path: string): Uint8Array {
  try {
    return readIfPresent(path)?.bytes ?? new Uint8Array();
  } catch (error) {
    if (isFolder(path)) return new Uint8Array();
    throw error;
  }
}

function readRevoked(path: string): Krl {
  const file = readIfPresent(path);
  if (!file) throw new SshwireError('unavailable', `${path}: there is no such file, but RevokedHostKeys names it`);
  const list = attempt(() => parseRevokedKeys(file.bytes));
  if (list instanceof SshwireError) throw new SshwireError(list.code, `${path}: ${list.reason}`, list);
  return list;
}
