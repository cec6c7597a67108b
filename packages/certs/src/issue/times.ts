import { toSeconds } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { FOREVER } from '../validity.js';
import { invalid } from './options.js';
import { parseMoment, parseValidity } from './validity-text.js';

const FINER_UNITS = { milliseconds: 10n ** 3n, microseconds: 10n ** 6n, nanoseconds: 10n ** 9n };
/** From 2004 to 2223. The far ends that people choose, such as the year 9999, fall outside it in every unit. */
const PLAUSIBLE = { from: 1_100_000_000n, to: 8_000_000_000n };

/** Allows for the time between a caller's own reading of `validity` and ours. */
const SLACK_SECONDS = 300n;

export interface Times {
  readonly validAfter?: Date | bigint | string | undefined;
  readonly validBefore?: Date | bigint | string | undefined;
  readonly validity?: string | undefined;
}

export function validityOf(times: Times): { validAfter: bigint; validBefore: bigint } {
  const { validity } = times;
  if (times.validBefore === undefined && validity !== undefined) {
    if (times.validAfter) throw invalid('validity gives the start too; with validAfter, use validBefore');
    const { validAfter, validBefore } = fromText('validity', validity, parseValidity);
    return { validAfter, validBefore: inSeconds(validBefore, 'validity') };
  }
  const validAfter = secondsOf(times.validAfter ?? 0n, 'validAfter');
  const validBefore = secondsOf(times.validBefore, 'validBefore');
  if (validBefore <= validAfter) throw invalid('the validity must end after it starts');
  // Beside validBefore, it may be the caller's own record of that. It must not be a shorter life that goes unheeded.
  const stated = typeof validity === 'string' ? attempt(() => parseValidity(validity)) : undefined;
  if (stated && !(stated instanceof SshwireError) && stated.validBefore + SLACK_SECONDS < validBefore)
    throw invalid('validity ends before validBefore; give only one of them');
  return { validAfter, validBefore };
}

function fromText<T>(name: string, text: string, parse: (text: string) => T): T {
  const result = typeof text === 'string' ? attempt(() => parse(text)) : undefined;
  if (result !== undefined && !(result instanceof SshwireError)) return result;
  throw invalid(
    `${name} must be as ssh-keygen -V spells it, such as '+8h' with its plus, ${name === 'validity' ? "'-5m:+1d'" : "'20270101Z'"} or 'forever'`,
  );
}

function secondsOf(time: Times['validBefore'], name: 'validAfter' | 'validBefore'): bigint {
  if (time === 'forever') return FOREVER;
  if (time === 'always') return 0n;
  if (typeof time === 'string')
    return inSeconds(
      fromText(name, time, (text) => parseMoment(text, toSeconds(new Date()))),
      name,
    );
  if (typeof time !== 'bigint' && typeof time !== 'object')
    throw invalid(
      `${name} must be a Date, seconds as a bigint, or text such as '+8h'${name === 'validBefore' ? " or 'forever'" : ''}`,
    );
  return inSeconds(typeof time === 'bigint' ? time : toSeconds(time), name);
}

function inSeconds(seconds: bigint, name: string): bigint {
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
