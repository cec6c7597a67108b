/** The `validBefore` of a certificate that never expires: 2^64−1. */
export const FOREVER: bigint = 0xffff_ffff_ffff_ffffn;

const LAST_DATE_SECONDS = 8_640_000_000_000n;

/** A certificate's time as a `Date`; nothing for `FOREVER` or any other time past the year 275760. Never fails. */
export function toDate(seconds: bigint): Date | undefined {
  return seconds > LAST_DATE_SECONDS ? undefined : new Date(Number(seconds) * 1000);
}

/** Seconds since 1970 as ISO 8601 in UTC, or as a count if no `Date` reaches so far. Never fails. */
export function describeTime(seconds: bigint): string {
  return toDate(seconds)?.toISOString().replace('.000', '') ?? `${seconds} seconds after 1970`;
}
