// Measured on 64-bit V8, with the index and some room to spare.
const BYTES_PER_LINE = 100;
const BYTES_PER_ENTRY = 500;
const SHORTEST_REAL_ENTRY = 80;

/** About how much of the heap a trust file takes once it is parsed. */
export function parsedSize(length: number, lines: number): number {
  const entries = Math.min(lines, length / SHORTEST_REAL_ENTRY);
  // One character beyond Latin-1 makes each take two bytes.
  return 2 * length + lines * BYTES_PER_LINE + entries * BYTES_PER_ENTRY;
}
