import { keyOrCertificateCodec } from '@sshwire/certs';
import { type Envelope, type Found, findEnvelopes, type TextInput, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

// Ends endless input that is all damaged keys.
const MAX_UNREAD_IN_A_ROW = 5_000;

/** What `read` makes of each envelope in a file. A fault in one is yielded in its place, with its line. */
export function* readEach<T>(
  input: TextInput | Iterable<Uint8Array>,
  read: (envelope: Envelope, found: Found) => T | undefined,
): Generator<T | SshwireError> {
  let isEmpty = true;
  let foreign: Found | undefined;
  let unread = 0;
  for (const found of findEnvelopes(input, keyOrCertificateCodec)) {
    if (++unread > MAX_UNREAD_IN_A_ROW) {
      throw new SshwireError('limit-exceeded', 'there is no sound key within the limit of 5,000 entries', found);
    }
    // A TLS bundle keeps certificates and curve parameters beside its key. They are a fault only if there is no key.
    if (found.holds === 'x509' || found.holds === 'pkcs12' || found.holds === 'other') {
      foreign ??= found;
      continue;
    }
    const result = attempt(() => {
      if (found.holds === 'pgp' || found.holds === 'ssh1') throw wrongKind(found.holds);
      if (found.envelope instanceof SshwireError) throw found.envelope;
      return read(found.envelope, found);
    });
    if (!(result instanceof SshwireError)) unread = 0;
    if (result === undefined) continue;
    isEmpty = false;
    yield result instanceof SshwireError ? result.at({ line: found.line }) : result;
  }
  if (isEmpty) throw foreign ? wrongKind(foreign.holds) : new SshwireError('malformed', 'no key was found');
}
