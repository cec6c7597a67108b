import { Reader, sshText } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { type Contents, contentsOfType } from './found.js';

/** What a block holds. Only its body tells a certificate from a key in an RFC 4716 block. */
export function contentsOfBlock(label: string, body?: Uint8Array): Contents {
  if (label === 'SSH2 PUBLIC KEY') return contentsOfType((body && typeNameOf(body)) ?? '');
  if (label === 'SSH SIGNATURE') return 'signature';
  if (label === 'SSH KRL') return 'krl';
  if (label === 'SSH1 PRIVATE KEY') return 'ssh1';
  if (label.startsWith('PGP ')) return 'pgp';
  if (label.endsWith('PRIVATE KEY')) return 'private-key';
  if (label.endsWith('PUBLIC KEY')) return 'public-key';
  return /CERTIFICATE|X509|PKCS7|PKCS12/.test(label) ? 'x509' : 'other';
}

function typeNameOf(blob: Uint8Array): string | undefined {
  const name = attempt(() => sshText.read(new Reader(blob)));
  return typeof name === 'string' ? name : undefined;
}
