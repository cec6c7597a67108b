import { type Codec, SshwireError, unsignedMpint } from '@sshwire/wire';
import { checked, owned } from '@sshwire/wire/support';

/** A number in a public key. */
export const keyNumber: Codec<Uint8Array> = checked(owned(unsignedMpint), (magnitude) => {
  if (magnitude?.length === 0) throw new SshwireError('malformed', 'a number in the key is zero');
});
