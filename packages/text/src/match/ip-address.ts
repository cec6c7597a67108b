export interface IpAddress {
  readonly bits: 32 | 128;
  readonly value: bigint;
  /** What follows `%` in a link-local address. It is part of the address. */
  readonly zone: string;
}

const DOTTED_QUAD = /^(?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2})$/;
const IPV4_MAPPED_PREFIX = 0xffffn;

/** An address in a file. OpenSSH hands these to the C library, which also takes `127.1`, octal and hexadecimal. */
export function parseAddress(text: string): IpAddress | undefined {
  const [address = '', zone = '', ...others] = text.split('%');
  const isV6 = address.includes(':');
  const value = isV6 ? parseV6(address) : parseV4(text);
  return value === undefined || others.length > 0 ? undefined : { bits: isV6 ? 128 : 32, value, zone };
}

/** The address of a peer, in a form that a socket gives. An IPv4-mapped one counts as IPv4, as in sshd. */
export function parsePeer(text: string): IpAddress | undefined {
  const address =
    typeof text === 'string' && (text.includes(':') || DOTTED_QUAD.test(text)) ? parseAddress(text) : undefined;
  if (address?.bits !== 128 || address.value >> 32n !== IPV4_MAPPED_PREFIX) return address;
  return { bits: 32, value: BigInt.asUintN(32, address.value), zone: '' };
}

/** The usual spelling of an address in any form that the C library takes; nothing for a name. Never fails. */
export function normalizeAddress(text: string): string | undefined {
  const address = parseAddress(text);
  const mapped = address?.bits === 128 ? parsePeer(text) : undefined;
  return mapped?.bits === 32 ? `::ffff:${formatAddress(mapped)}` : address && formatAddress(address);
}

/** The one spelling that wildcards are matched against (RFC 5952). */
export function formatAddress({ bits, value, zone }: IpAddress): string {
  const groups = (width: number, radix: number): string[] =>
    Array.from({ length: bits / width }, (_, index) =>
      BigInt.asUintN(width, value >> BigInt(bits - width * (index + 1))).toString(radix),
    );
  if (bits === 32) return groups(8, 10).join('.');
  const full = `:${groups(16, 16).join(':')}:`;
  const [longestZeros] = (full.match(/:0(?::0)+:/g) ?? []).sort((left, right) => right.length - left.length);
  const short = (longestZeros ? full.replace(longestZeros, '::') : full).replace(/^:(?!:)|(?<!:):$/g, '');
  return zone ? `${short}%${zone}` : short;
}

/** inet_aton(3): up to four numbers, of which the last fills the remaining bytes. */
function parseV4(text: string): bigint | undefined {
  const parts = text.split('.');
  if (parts.length > 4 || !parts.every((part) => /^(?:0x[0-9a-f]+|0[0-7]*|[1-9]\d*)$/i.test(part))) return undefined;
  let value = 0n;
  for (const [index, part] of parts.entries()) {
    const width = BigInt(index === parts.length - 1 ? 32 - 8 * index : 8);
    const number = BigInt(part.replace(/^0(?=\d)/, '0o'));
    if (number >> width > 0n) return undefined;
    value = (value << width) | number;
  }
  return value;
}

function parseV6(text: string): bigint | undefined {
  const tail = text.slice(text.lastIndexOf(':') + 1);
  const embedded = DOTTED_QUAD.test(tail) ? parseV4(tail) : undefined;
  const halves = (embedded === undefined ? text : `${text.slice(0, -tail.length)}0:0`).split('::');
  const [before = [], after = []] = halves.map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - before.length - after.length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...before, ...Array<string>(missing).fill('0'), ...after];
  if (!groups.every((group) => /^[0-9a-f]{1,4}$/i.test(group))) return undefined;
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`) | (embedded ?? 0n);
}
