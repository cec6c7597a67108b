export { normalizeAddress } from './match/ip-address.js';
export { isInNetworkList, isNetworkList, isPermittedPeer } from './match/networks.js';
export { type ListVerdict, lowerCaseHost, matchesPattern, matchPatternList } from './match/patterns.js';
export { formatTime, parseDuration, parseTime, toSeconds } from './match/time.js';
