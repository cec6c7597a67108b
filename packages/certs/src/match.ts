export {
  formatTime,
  isInNetworkList,
  isNetworkList,
  isPermittedPeer,
  type ListVerdict,
  lowerCaseHost,
  matchesPattern,
  matchPatternList,
  normalizeAddress,
  parseDuration,
  parseTime,
  toSeconds,
} from '@sshwire/text/match';
export { parseValidity } from './issue/validity-text.js';
export { describeTime } from './validity.js';
