import { certificateIn, isCertificate, type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type PublicKey, publicKeyIn } from '@sshwire/keys';
import { findEnvelopes, wrongKind } from '@sshwire/text';
import { isRevoked, parseRevokedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { inFile } from '../io/failure.js';
import { readWith } from '../io/read.js';

/** Every key and certificate in a file. Options before a key are refused, as we would not apply them. */
export function readKeyList(file: string): Promise<KeyOrCertificate[]> {
  return readWith(file, (bytes) =>
    Array.from(findEnvelopes(bytes, keyOrCertificateCodec), ({ holds, prefix, envelope, line }) => {
      if (envelope instanceof SshwireError) throw envelope.at({ line });
      if (prefix !== undefined)
        throw new SshwireError('wrong-kind', 'options or names stand before the key; give the key alone', { line });
      if (holds !== 'certificate' && holds !== 'public-key') throw wrongKind(holds, 'public-key');
      return holds === 'certificate' ? certificateIn(envelope) : publicKeyIn(envelope).key;
    }),
  );
}

export async function readPlainKeys(file: string): Promise<PublicKey[]> {
  return (await readKeyList(file)).map((key) => {
    if (isCertificate(key)) throw inFile(file, wrongKind('certificate', 'public-key'));
    return key;
  });
}

/** A test for a KRL or a list of revoked keys. Without a file, nothing is revoked. */
export async function readRevocations(file: string | undefined): Promise<(key: KeyOrCertificate) => boolean> {
  const krl = file === undefined ? undefined : await readWith(file, parseRevokedKeys);
  return (key) => krl !== undefined && isRevoked(krl, key);
}
