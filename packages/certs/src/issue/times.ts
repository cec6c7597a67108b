import { toSeconds } from '../validity.js';
import { invalid } from './options.js';

const FINER_UNITS = { milliseconds: 10n ** 3n, microseconds: 10n ** 6n, nanoseconds: 10n ** 9n };
/** From 2004 to 2223. The far ends that people choose, such as the year 9999, fall outside it in every unit. */
const PLAUSIBLE = { from: 1_100_000_000n, to: 8_000_000_000n };

export function secondsOf(time: Date | bigint, name: string): bigint {
  if (typeof time !== 'bigint' && typeof time !== 'object')
    throw invalid(`${name} must be a Date, or seconds as a bigint${name === 'validBefore' ? ", or 'forever'" : ''}`);
  const seconds = typeof time === 'bigint' ? time : toSeconds(time);
  const [unit] =
    Object.entries(FINER_UNITS).find(
      ([, perSecond]) => seconds / perSecond >= PLAUSIBLE.from && seconds / perSecond < PLAUSIBLE.to,
    ) ?? [];
  if (!unit || isBinaryRound(seconds)) return seconds;
  throw invalid(`${name} lies thousands of years ahead; it seems to count ${unit}, where seconds belong`);
}

/** 2ⁿ or 2ⁿ−1. */
function isBinaryRound(number: bigint): boolean {
  return /^(?:10*|1+)$/.test(number.toString(2));
}
