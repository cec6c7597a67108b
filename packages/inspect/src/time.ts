import { FOREVER, toDate } from '@sshwire/certs';

export function formatTime(seconds: bigint): string {
  return toDate(seconds)?.toISOString().replace('.000', '') ?? `${seconds} seconds after 1970`;
}

export function formatValidity(validAfter: bigint, validBefore: bigint): string {
  const from = validAfter > 0n ? `from ${formatTime(validAfter)}` : '';
  const until = validBefore < FOREVER ? `until ${formatTime(validBefore)}` : '';
  return `${from} ${until}`.trim() || 'forever';
}

export function secondsAt(now: Date = new Date()): number {
  return Math.floor(now.getTime() / 1000);
}
