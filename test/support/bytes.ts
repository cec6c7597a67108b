// Wire data built without the code under test.
export const hex = (text) => new Uint8Array(Buffer.from(text.replace(/\s/g, ''), 'hex'));
export const toHex = (bytes) => Buffer.from(bytes).toString('hex');
export const base64 = (bytes) => Buffer.from(bytes).toString('base64');
export const bytesOf = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));
export const u32 = (value) => hex(value.toString(16).padStart(8, '0'));
export const u64 = (value) => hex(value.toString(16).padStart(16, '0'));
export const str = (...parts) => bytesOf(u32(bytesOf(...parts).length), ...parts);
export const blobOf = (line) => new Uint8Array(Buffer.from(line.trim().split(' ')[1], 'base64'));
export const bodyOf = (pem) => new Uint8Array(Buffer.from(pem.replace(/^(-----.*|.*: .*)$/gm, ''), 'base64'));

export function mp(magnitude) {
  const trimmed = hex(toHex(magnitude).replace(/^(00)+/, ''));
  return trimmed[0] >= 0x80 ? str([0], trimmed) : str(trimmed);
}

export function flipped(bytes, index) {
  return bytes.with(index, bytes.at(index) ^ 1);
}

export function armour(label, bytes) {
  return `-----BEGIN ${label}-----\n${base64(bytes).replace(/.{1,70}/g, '$&\n')}-----END ${label}-----\n`;
}
