import { armour, bytesOf, str, u32 } from './bytes.js';

/** An unencrypted OpenSSH private key file, after PROTOCOL.key. */
export function openSshFile(
  publicBlob,
  privateFields,
  { comment = '', extraPadding = 0, checks = [7, 7], count = 1 } = {},
) {
  const content = bytesOf(...checks.map(u32), privateFields, str(comment));
  const padding = Array.from({ length: (-content.length & 7) + extraPadding }, (_, index) => index + 1);
  const body = bytesOf(
    'openssh-key-v1\0',
    str('none'),
    str('none'),
    str(),
    u32(count),
    str(publicBlob),
    str(content, padding),
  );
  return armour('OPENSSH PRIVATE KEY', body);
}

/** A DER element. */
export function der(tag, ...parts) {
  const content = bytesOf(...parts);
  const { length } = content;
  const size = length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return bytesOf([tag], length < 128 ? [length] : size, content);
}
