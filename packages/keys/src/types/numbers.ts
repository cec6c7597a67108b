import { type Codec, checked, owned, SshwireError, unsignedMpint } from '@sshwire/wire';

/** A number in a public key. */
export const keyNumber: Codec<Uint8Array> = checked(owned(unsignedMpint), (magnitude) => {
  if (magnitude?.length === 0) throw new SshwireError('malformed', 'a number in the key is zero');
});
