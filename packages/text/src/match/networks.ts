import { formatAddress, type IpAddress, parseAddress, parsePeer } from './ip-address.js';
import { lowerCaseHost, matchesPattern, matchPatternList } from './patterns.js';

interface Network extends IpAddress {
  readonly hostBits: bigint;
}

const MAX_NETWORK_LENGTH = 63;
const MAX_MASK = 2 ** 31 - 1;
/** The mask is read by strtonum(3), which takes white space and a sign. */
const NETWORK = /^([^/]+)(?:\/[ \t-\r]*([+-]?\d+))?$/;
const SOURCE_ADDRESS_ITEM = /^[0-9a-f.:/]{1,49}$/i;

/** Whether a certificate's `source-address` is well formed: addresses and CIDR networks, with no host bit set. Never fails. */
export function isNetworkList(list: string): boolean {
  return list.split(',').every((item) => SOURCE_ADDRESS_ITEM.test(item) && typeof parseNetwork(item) === 'object');
}

/** Whether a peer is in a certificate's `source-address`. A bad item or a bad address is false. Never fails. */
export function isInNetworkList(address: string, list: string): boolean {
  const peer = parsePeer(address);
  return (
    peer !== undefined && isNetworkList(list) && list.split(',').some((item) => contains(parseNetwork(item), peer))
  );
}

/**
 * Whether a peer passes `from=` in authorized_keys: networks, and patterns for its address or its host name. Any negated
 * match, empty item or network with host bits denies. It fails as `matchesPattern` does.
 */
export function isPermittedPeer(patterns: readonly string[], address: string, hostName?: string): boolean {
  const peer = parsePeer(address);
  if (!peer) return false;
  const spelling = formatAddress(peer);
  let isListed = false;
  for (const item of patterns) {
    const pattern = item.replace(/^!/, '');
    const network = parseNetwork(pattern);
    if (pattern === '' || network === 'invalid') return false;
    if (!(network ? contains(network, peer) : matchesPattern(spelling, pattern))) continue;
    if (pattern !== item) return false;
    isListed = true;
  }
  const byName = matchPatternList(lowerCaseHost(hostName ?? spelling), patterns.map(lowerCaseHost));
  return byName === 'match' || (isListed && byName !== 'negated');
}

/** Nothing if the text is no network at all; `invalid` if it is one whose mask does not fit. */
function parseNetwork(text: string): Network | 'invalid' | undefined {
  const [, addressText, mask] = (text.length <= MAX_NETWORK_LENGTH && NETWORK.exec(text)) || [];
  const address = addressText === undefined ? undefined : parseAddress(addressText);
  if (!address || Number(mask) < 0 || Number(mask) > MAX_MASK) return undefined;
  const hostBits = address.bits - Number(mask ?? address.bits);
  if (hostBits < 0 || BigInt.asUintN(hostBits, address.value) !== 0n) return 'invalid';
  return { ...address, hostBits: BigInt(hostBits) };
}

function contains(network: Network | 'invalid' | undefined, peer: IpAddress): boolean {
  if (typeof network !== 'object' || network.bits !== peer.bits || network.zone !== peer.zone) return false;
  return network.value >> network.hostBits === peer.value >> network.hostBits;
}
