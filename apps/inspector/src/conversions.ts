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
  run(passphrases: Passphrases, onProgress: (fraction: number) => void): Promise<string>;
}

const PUBLIC_FORMATS = [
  ['openssh', 'OpenSSH', 'key.pub'],
  ['rfc4716', 'RFC 4716', 'key.pub'],
  ['spki', 'SPKI (PEM)', 'key.pem'],
  ['pkcs1', 'PKCS#1 (PEM)', 'key.pem'],
  ['jwk', 'JWK', 'key.json'],
] as const;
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
  if (finding.kind === 'public-key') return publicConversions('', () => parsePublicKey(input));
  if (finding.kind !== 'certificate') return [];
  return ([PUBLIC_FORMATS[0], PUBLIC_FORMATS[1]] as const).map(([format, name]) => ({
    name,
    fileName: 'key-cert.pub',
    run: async () => formatCertificate(parseCertificate(input), format),
  }));
}

/** @param read Gives the key if it is in the clear. Formats that cannot hold it are then left out. */
function publicConversions(
  prefix: string,
  read: () => PublicKey | undefined,
  unlock?: (...args: Parameters<Conversion['run']>) => Promise<PublicKey>,
): Conversion[] {
  const clear = attempt(read);
  if (clear instanceof SshwireError) return [];
  const formats = PUBLIC_FORMATS.filter(
    ([format]) => !clear || typeof attempt(() => formatPublicKey(clear, format)) === 'string',
  );
  return formats.map(([format, name, fileName]) => ({
    name: prefix + name,
    fileName,
    async run(passphrases, onProgress) {
      // A passphrase is not always needed, but the comment may be behind it.
      const key = clear && passphrases.old === '' ? clear : await unlock?.(passphrases, onProgress);
      return key ? formatPublicKey(key, format) : '';
    },
  }));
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
  // Some encrypted files hide even the key's type, so that no format can be ruled out.
  const { publicKey } = describePrivateKey(input);
  const formats = PRIVATE_FORMATS.filter(([format]) => !publicKey || privateKeyFormatsOf(publicKey).includes(format));
  return [
    ...publicConversions(
      'Public key: ',
      () => publicKey,
      (passphrases, onProgress) => withKey(passphrases.old, onProgress, (key) => key.publicKey),
    ),
    ...formats.map(
      ([format, name, fileName]): Conversion => ({
        name: `Private key: ${name}`,
        fileName,
        run: (passphrases, onProgress) =>
          withKey(passphrases.old, onProgress, (key) =>
            formatPrivateKey(key, { format, passphrase: passphrases.new, onProgress }),
          ),
      }),
    ),
  ];
}
