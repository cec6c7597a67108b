import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { standardOffset } from './standard-time.js';

const ABSOLUTE = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(Z|UTC)?$/i;
const UNIT_SECONDS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const MAX_DURATION = 2 ** 31 - 1;

/**
 * `YYYYMMDD[HHMM[SS]]`, in UTC if `Z` or `UTC` follows. Otherwise it is local standard time: OpenSSH applies no daylight
 * saving. Anything else, or a time before 1970, is `malformed`.
 */
export function parseTime(text: string): Date {
  const match = ABSOLUTE.exec(text);
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] =
    match?.slice(1, 7).map((part) => Number(part ?? 0)) ?? [];
  const isInRange =
    year >= 1969 && month >= 1 && month <= 12 && day >= 1 && day <= 31 && hour < 24 && minute < 60 && second <= 61;
  const offset = match?.[7] ? 0 : standardOffset(new Date(year, month - 1, day, hour, minute, second));
  const time = Date.UTC(year, month - 1, day, hour, minute + offset, second);
  if (isInRange && time >= 0) return new Date(time);
  throw new SshwireError(
    'malformed',
    `${quoteName(text)} is not a time; write YYYYMMDD[HHMM[SS]], with Z after it for UTC`,
  );
}

/** The time as `YYYYMMDDHHMMSSZ`, which OpenSSH reads since 9.1. One outside the years 1970 to 9999 is `malformed`. */
export function formatTime(time: Date): string {
  if (toSeconds(time) < 0n || time.getUTCFullYear() > 9999) {
    throw new SshwireError('malformed', 'the time must be in the years 1970 to 9999');
  }
  return time.toISOString().replace(/[-:T]|\.\d+/g, '');
}

/** The seconds in a duration such as `90`, `8h` or `1w2d`. Anything else, or more than 2^31−1, is `malformed`. */
export function parseDuration(text: string): number {
  let seconds = 0;
  const rest = text.replace(/(\d*\.\d+(?=s|$)|\d+)([smhdw]|$)/giy, (_, count: string, unit: string) => {
    seconds += Number(count) * (UNIT_SECONDS[unit.toLowerCase()] ?? 0);
    return '';
  });
  if (text !== '' && rest === '' && seconds <= MAX_DURATION) return Math.floor(seconds);
  throw new SshwireError(
    'malformed',
    `${quoteName(text)} is not a duration such as 90s, 8h or 1w2d, of at most 68 years`,
  );
}

/** Whole seconds since 1970. Anything but a valid `Date` is `invalid-argument`: no comparison with NaN would refuse. */
export function toSeconds(time: Date): bigint {
  const milliseconds = typeof time?.getTime === 'function' ? time.getTime() : Number.NaN;
  if (Number.isNaN(milliseconds)) throw new SshwireError('invalid-argument', 'expected a valid Date');
  return BigInt(Math.floor(milliseconds / 1000));
}
