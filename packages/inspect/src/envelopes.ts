import { keyOrCertificateCodec } from '@sshwire/certs';
import { type Envelope, type Found, findEnvelopes, type TextInput, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

/** What `read` makes of each envelope in a file. A fault in one is yielded in its place, with its line. */
export function* readEach<T>(
  input: TextInput | Iterable<Uint8Array>,
  read: (envelope: Envelope, found: Found) => T | undefined,
): Generator<T | SshwireError> {
  let isEmpty = true;
  let foreign: Found | undefined;
  for (const found of findEnvelopes(input, keyOrCertificateCodec)) {
    // A TLS bundle keeps certificates and curve parameters beside its key. They are a fault only if there is no key.
    if (found.holds === 'x509' || found.holds === 'other') {
      foreign ??= found;
      continue;
    }
    const result = attempt(() => {
      if (found.holds === 'pgp' || found.holds === 'ssh1') throw wrongKind(found.holds);
      if (found.envelope instanceof SshwireError) throw found.envelope;
      return read(found.envelope, found);
    });
    if (result === undefined) continue;
    isEmpty = false;
    yield result instanceof SshwireError ? result.at({ line: found.line }) : result;
  }
  if (isEmpty) throw foreign ? wrongKind(foreign.holds) : new SshwireError('malformed', 'no key was found');
}
