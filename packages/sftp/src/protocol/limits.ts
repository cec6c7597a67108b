/** The sizes that a session keeps to. They follow the server's `limits@openssh.com`, if it has that. */
export interface Limits {
  /** Bytes in one packet. */
  readonly packet: number;
  /** Bytes that one request reads. */
  readonly read: number;
  /** Bytes that one request writes. */
  readonly write: number;
  /** Files that may be open at once, or `Infinity` if the server does not say. */
  readonly handles: number;
}

/** What one transfer keeps in flight: enough for 300 MiB/s at a round trip of 50 ms. */
export const IN_FLIGHT: number = 16 * 2 ** 20;
/** Folders within folders, as in OpenSSH's sftp. */
export const MAX_DEPTH = 64;
/** Files that are worked on at once. */
export const CONCURRENCY = 64;

/** What the draft asks every server to take. */
export const DEFAULT_LIMITS: Limits = { packet: 34_000, read: 32_768, write: 32_768, handles: Infinity };

const LARGEST_PACKET = 262_144;
const ROOM_FOR_FIELDS = 1024;

/** A server's limits, within our own. */
export function limitsWithin(offered: Limits): Limits {
  const packet = Math.max(2 * ROOM_FOR_FIELDS, Math.min(offered.packet || Infinity, LARGEST_PACKET));
  const data = (length: number): number => Math.min(length || Infinity, packet - ROOM_FOR_FIELDS);
  return { packet, read: data(offered.read), write: data(offered.write), handles: offered.handles || Infinity };
}
