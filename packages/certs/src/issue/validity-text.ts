import { parseDuration, parseTime, toSeconds } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { FOREVER } from '../validity.js';

/** What `ssh-keygen -V` takes, such as `+8h` or `20260101:forever`, and also `forever` alone. Anything else is `malformed`. */
export function parseValidity(text: string, now: Date = new Date()): { validAfter: bigint; validBefore: bigint } {
  const present = toSeconds(now);
  if (text === 'forever') return { validAfter: 0n, validBefore: FOREVER };
  const [from = '', to, ...others] = text.split(':');
  if (to === undefined && from.startsWith('+')) {
    // It starts on a whole minute a little in the past, for hosts whose clocks lag.
    return { validAfter: ((present - 59n) / 60n) * 60n, validBefore: parseMoment(from, present) };
  }
  if (to === undefined || others.length > 0) {
    throw new SshwireError('malformed', `${quoteName(text)} is not a validity; write +DURATION or FROM:TO`);
  }
  const validAfter = from === 'always' ? 0n : parseMoment(from, present);
  const validBefore = to === 'forever' ? FOREVER : parseMoment(to, present);
  if (validBefore <= validAfter) throw new SshwireError('malformed', 'the validity must end after it starts');
  return { validAfter, validBefore };
}

export function parseMoment(text: string, present: bigint): bigint {
  if (/^0x[0-9a-fA-F]{1,16}$/.test(text)) return BigInt(text);
  if (!/^[+-]/.test(text)) return toSeconds(parseTime(text));
  const seconds = BigInt(parseDuration(text.slice(1)));
  if (text.startsWith('+')) return present + seconds;
  if (seconds <= present) return present - seconds;
  throw new SshwireError('malformed', `${quoteName(text)} is before 1970`);
}
