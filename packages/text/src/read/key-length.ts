// A comment can look like base64, so it is the layout of the blob that says where a key ends.
import { type Codec, Reader, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { decodePublicBase64, padded } from '../base64.js';

/** How many characters the key at the start of `data` takes, without padding; nothing if no whole key is there. */
export function base64LengthOfKey(data: string, layout: Codec<unknown>): number | undefined {
  const length = measure(data, layout);
  return length instanceof SshwireError ? undefined : length;
}

export function isCutShort(data: string, layout: Codec<unknown>): boolean {
  const length = measure(data, layout);
  return length instanceof SshwireError && length.code === 'truncated';
}

function measure(data: string, layout: Codec<unknown>): number | SshwireError {
  const digits = data.replace(/=.*/s, '');
  return attempt(() => {
    const bytes = decodePublicBase64(padded(digits, 'A'));
    const reader = new Reader(bytes.subarray(0, Math.floor((digits.length * 3) / 4)));
    layout.read(reader);
    return Math.ceil((reader.offset * 4) / 3);
  });
}
