import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseMoment, parseValidity } from '../match/time.js';
import { FOREVER, toSeconds } from '../validity.js';
import { invalid } from './options.js';

const FINER_UNITS = { milliseconds: 10n ** 3n, microseconds: 10n ** 6n, nanoseconds: 10n ** 9n };
/** From 2004 to 2223. The far ends that people choose, such as the year 9999, fall outside it in every unit. */
const PLAUSIBLE = { from: 1_100_000_000n, to: 8_000_000_000n };

interface Times {
  readonly validAfter?: Date | bigint | string | undefined;
  readonly validBefore?: Date | bigint | string | undefined;
  readonly validity?: string | undefined;
}

export function validityOf(times: Times): { validAfter: bigint; validBefore: bigint } {
  const { validity } = times;
  if (times.validBefore === undefined && typeof validity === 'string') {
    if (times.validAfter !== undefined) throw invalid('validity gives the start too; with validAfter, use validBefore');
    return fromText('validity', () => parseValidity(validity));
  }
  const validAfter = secondsOf(times.validAfter ?? 0n, 'validAfter');
  const validBefore = secondsOf(times.validBefore, 'validBefore');
  if (validBefore <= validAfter) throw invalid('the validity must end after it starts');
  return { validAfter, validBefore };
}

function fromText<T>(name: string, parse: () => T): T {
  const result = attempt(parse);
  if (result instanceof SshwireError)
    throw invalid(`${name} must be as ssh-keygen -V takes it, such as '+8h': ${result.reason}`);
  return result;
}

function secondsOf(time: Times['validBefore'], name: 'validAfter' | 'validBefore'): bigint {
  if (time === 'forever') return FOREVER;
  if (time === 'always') return 0n;
  if (typeof time === 'string') return fromText(name, () => parseMoment(time, toSeconds(new Date())));
  if (typeof time !== 'bigint' && typeof time !== 'object')
    throw invalid(
      `${name} must be a Date, seconds as a bigint, or text such as '+8h'${name === 'validBefore' ? " or 'forever'" : ''}`,
    );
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
