import { certificateIn, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import type { Finding } from '@sshwire/inspect';
import { fingerprint, type PublicKey, publicKeyIn } from '@sshwire/keys';
import { privateKeyIn } from '@sshwire/private-keys';
import { messageSignatureCodec } from '@sshwire/sshsig';
import { type Contents, type Envelope, findEnvelopes, type TextInput } from '@sshwire/text';
import { decode, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

export type Md5Lookup = (finding: Finding) => string | undefined;

const KEY_READERS: Partial<Record<Contents, (envelope: Envelope) => PublicKey | undefined>> = {
  'public-key': (envelope) => publicKeyIn(envelope).key,
  'private-key': (envelope) => privateKeyIn(envelope).description.publicKey,
  certificate: (envelope) => certificateIn(envelope).publicKey,
  signature: (envelope) =>
    'body' in envelope ? plainKeyOf(decode(messageSignatureCodec, envelope.body).signer) : undefined,
};

/** A finding has only its key's SHA-256, so the keys are read again when an MD5 is first asked for. */
export function md5LookupFor(input: TextInput): Md5Lookup {
  let bySha256: ReadonlyMap<string, string> | undefined;
  return (finding) => {
    if (!('fingerprint' in finding) || finding.fingerprint === null) return undefined;
    bySha256 ??= fingerprintsIn(input);
    return bySha256.get(finding.fingerprint);
  };
}

/** What cannot be read is left out: `inspect` has reported it. */
function fingerprintsIn(input: TextInput): Map<string, string> {
  const fingerprints = new Map<string, string>();
  attempt(() => {
    for (const { holds, envelope } of findEnvelopes(input, keyOrCertificateCodec)) {
      if (envelope instanceof SshwireError) continue;
      const key = attempt(() => KEY_READERS[holds]?.(envelope));
      if (key && !(key instanceof SshwireError)) fingerprints.set(fingerprint(key), fingerprint(key, 'md5'));
    }
  });
  return fingerprints;
}
