import type { Block, KeyLine } from '@sshwire/text';
import { type Codec, decode, SshwireError } from '@sshwire/wire';
import { attempt, quoteName } from '@sshwire/wire/support';
import { certificateTypeOf, certifiedTypeOf, keyTypeNamed } from '../key-types.js';

/**
 * Decodes the key or certificate in a key line or an RFC 4716 block. A line whose type word disagrees with its data is
 * `malformed`; otherwise it fails as `codec` does.
 */
export function decodeKeyBlob<T extends { readonly type: string }>(codec: Codec<T>, envelope: KeyLine | Block): T {
  const value = attempt(() => decode(codec, envelope.body));
  if (value instanceof SshwireError) {
    throw value.code === 'truncated'
      ? new SshwireError('truncated', `${value.reason}; copy the whole key again`, value)
      : value;
  }
  if (envelope.format === 'line' && envelope.type !== value.type && withoutAlias(envelope.type) !== value.type) {
    const mismatch = `the line says ${quoteName(envelope.type)}, but the key in it is ${quoteName(value.type)}`;
    throw new SshwireError('malformed', `${mismatch}; correct the first word`);
  }
  return value;
}

function withoutAlias(name: string): string | undefined {
  const certified = certifiedTypeOf(name);
  return certified ? certificateTypeOf(certified) : keyTypeNamed(name)?.name;
}
