import { type Codec, rest, SshwireError } from '@sshwire/wire';
import { requireInput, type TextInput } from '../input.js';
import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';
import { type Contents, contentsOfType, type Envelope, type Found } from './found.js';
import { loneKeyIn } from './intact.js';
import { envelopesOf } from './pipeline.js';

const NAMES: Readonly<Record<Contents, string>> = {
  'public-key': 'a public key',
  certificate: 'an SSH certificate',
  'private-key': 'a private key',
  signature: 'an SSH signature',
  krl: 'a key revocation list',
  x509: 'an X.509 (TLS) certificate or its like',
  pkcs12: 'a PKCS#12 bundle',
  pgp: 'a PGP key or message',
  ssh1: 'an SSH-1 key',
  other: 'a PEM block of another kind',
};

const CURES: Readonly<Partial<Record<Contents, string>>> = {
  'public-key': 'a private key is usually in the file without .pub, a certificate in the one ending in -cert.pub',
  certificate: 'the key that it certifies is usually in the file named without -cert',
  'private-key': 'keep it secret; its public key is usually in the file ending in .pub',
  x509: '"openssl x509 -pubkey -noout" prints its public key',
  pkcs12: '"openssl pkcs12 -in FILE -nocerts -out key.pem" takes out the private key that it holds',
  pgp: '"gpg --export-ssh-key" prints the SSH form of a key',
  ssh1: 'nothing accepts those any more, so make a new key',
};

/** The `wrong-kind` error for finding `holds` in place of `expected`, or of anything that SSH uses. */
export function wrongKind(holds: Contents, expected?: Contents): SshwireError {
  const wanted = expected && holds !== 'pkcs12' ? NAMES[expected] : 'something that SSH uses';
  const mismatch = `this is ${NAMES[holds]}, not ${wanted}`;
  return new SshwireError('wrong-kind', CURES[holds] ? `${mismatch}; ${CURES[holds]}` : mismatch);
}

/**
 * The one envelope in a file that holds what is `expected`; other kinds beside it are passed over. Throws `wrong-kind`
 * if there are only others, `malformed` if there are several, and otherwise as `findEnvelopes` does.
 */
export function readEnvelope(
  input: TextInput,
  expected: readonly Contents[],
  keyLayout: Codec<unknown> = rest,
): { holds: Contents; envelope: Envelope } {
  requireInput(input);
  requireWithin(MAX_ITEM_LENGTH, input.length, 'the input');
  const lone = loneKeyIn(input, keyLayout);
  const holds = lone && contentsOfType(lone.type);
  if (lone && holds && expected.includes(holds)) return { holds, envelope: lone };
  let match: Found | undefined;
  let other: Contents = 'other';
  for (const found of envelopesOf(input, keyLayout)) {
    if (!expected.includes(found.holds)) {
      if (other === 'other') other = found.holds;
    } else if (match) {
      throw new SshwireError('malformed', 'there are several keys or signatures here, where one is expected', found);
    } else {
      match = found;
    }
  }
  if (!match) throw wrongKind(other, expected[0]);
  if (match.prefix !== undefined) {
    // Dropping options such as from= would grant more than the line does.
    throw new SshwireError(
      'wrong-kind',
      'options or host names stand before the key, as in authorized_keys or known_hosts',
    );
  }
  if (match.envelope instanceof SshwireError) throw match.envelope;
  return { holds: match.holds, envelope: match.envelope };
}
