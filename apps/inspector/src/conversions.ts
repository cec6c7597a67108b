import { formatCertificate, parseCertificate } from '@sshwire/certs';
import type { Finding } from '@sshwire/inspect';
import { formatPublicKey, type PublicKey, parsePublicKey } from '@sshwire/keys';
import {
  describePrivateKey,
  formatPrivateKey,
  type PrivateKey,
  privateKeyFormatsOf,
  unlockPrivateKey,
} from '@sshwire/private-keys';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

export interface Passphrases {
  readonly old: string;
  /** Empty for none. */
  readonly new: string;
}

export interface Conversion {
  readonly name: string;
  readonly fileName: string;
  /** It reads the part of a private key that may be encrypted. */
  readonly opensKey?: boolean;
  readonly writesSecret?: boolean;
  run(passphrases: Passphrases, onProgress: (fraction: number) => void): Promise<string>;
}

const PUBLIC_FORMATS = [
  ['openssh', 'OpenSSH', 'key.pub'],
  ['rfc4716', 'RFC 4716', 'key.pub'],
  ['spki', 'SPKI (PEM)', 'key.pem'],
  ['pkcs1', 'PKCS#1 (PEM)', 'key.pem'],
  ['jwk', 'JWK', 'key.json'],
] as const;
/** Only these keep a comment, or hold a certificate. */
const COMMENTED_FORMATS = [PUBLIC_FORMATS[0], PUBLIC_FORMATS[1]] as const;
const PRIVATE_FORMATS = [
  ['openssh', 'OpenSSH', 'key'],
  ['ppk3', 'PPK 3', 'key.ppk'],
  ['ppk2', 'PPK 2', 'key.ppk'],
  ['pkcs8', 'PKCS#8', 'key.pem'],
  ['pem', 'PEM', 'key.pem'],
] as const;

export function conversionsOf(input: string | Uint8Array, finding: Finding): Conversion[] {
  if (finding.kind === 'private-key') {
    const conversions = attempt(() => privateConversions(input));
    return conversions instanceof SshwireError ? [] : conversions;
  }
  // A line of a trust file would lose its options or hosts.
  if (finding.kind === 'error' || finding.format.includes('_')) return [];
  if (finding.kind === 'public-key') {
    const key = attempt(() => parsePublicKey(input));
    return key instanceof SshwireError ? [] : publicConversions('', key);
  }
  if (finding.kind !== 'certificate') return [];
  return COMMENTED_FORMATS.map(([format, name]) => ({
    name,
    fileName: 'key-cert.pub',
    run: async () => formatCertificate(parseCertificate(input), format),
  }));
}

/** Formats that cannot hold the key are left out. */
function publicConversions(prefix: string, key: PublicKey): Conversion[] {
  return PUBLIC_FORMATS.flatMap(([format, name, fileName]) => {
    const text = attempt(() => formatPublicKey(key, format));
    return text instanceof SshwireError ? [] : [{ name: prefix + name, fileName, run: async () => text }];
  });
}

function privateConversions(input: string | Uint8Array): Conversion[] {
  async function withKey<T>(
    passphrase: string,
    onProgress: (fraction: number) => void,
    use: (key: PrivateKey) => T | Promise<T>,
  ): Promise<T> {
    const key = await unlockPrivateKey(input, passphrase, { onProgress });
    try {
      return await use(key);
    } finally {
      key.destroy();
    }
  }
  const unlocking = (remark: string, formats: readonly (typeof PUBLIC_FORMATS)[number][]): Conversion[] =>
    formats.map(([format, name, fileName]) => ({
      name: `Public key: ${name}${remark}`,
      fileName,
      opensKey: true,
      run: (passphrases, onProgress) =>
        withKey(passphrases.old, onProgress, (key) => formatPublicKey(key.publicKey, format)),
    }));
  // Some encrypted files hide even the key's type, so that no format can be ruled out.
  const { publicKey, encrypted, format: fileFormat } = describePrivateKey(input);
  const hidesComment = encrypted && fileFormat === 'openssh';
  const formats = PRIVATE_FORMATS.filter(([format]) => !publicKey || privateKeyFormatsOf(publicKey).includes(format));
  return [
    ...(publicKey ? publicConversions('Public key: ', publicKey) : unlocking('', PUBLIC_FORMATS)),
    ...(hidesComment ? unlocking(', with its comment', COMMENTED_FORMATS) : []),
    ...formats.map(
      ([format, name, fileName]): Conversion => ({
        name: `Private key: ${name}`,
        fileName,
        opensKey: true,
        writesSecret: true,
        run: (passphrases, onProgress) =>
          withKey(passphrases.old, onProgress, (key) =>
            formatPrivateKey(key, { format, passphrase: passphrases.new, onProgress }),
          ),
      }),
    ),
  ];
}
