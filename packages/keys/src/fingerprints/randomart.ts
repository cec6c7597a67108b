import { keyBits, keyLabel, type PublicKey } from '../key-types.js';
import { digestOf, type FingerprintHash } from './fingerprint.js';

const WIDTH = 17;
const HEIGHT = 9;
const START = (WIDTH * HEIGHT - 1) / 2;
const SYMBOLS = ' .o+=*BOX@%&#/^';

/**
 * The picture that `ssh-keygen -lv` draws, as eleven lines with no final line ending. For a certificate's, pass its key
 * and a `label` that ends in `-CERT`. An unknown hash is `unsupported`.
 */
export function randomart(key: PublicKey, hashName: FingerprintHash = 'sha256', label?: string): string {
  const { visits, end } = walk(digestOf(key, hashName));
  const cells = visits.map((count) => SYMBOLS.charAt(Math.min(count, SYMBOLS.length - 1)));
  cells[START] = 'S';
  cells[end] = 'E';
  const rows = Array.from({ length: HEIGHT }, (_, row) => `|${cells.slice(row * WIDTH, (row + 1) * WIDTH).join('')}|`);
  return [border(title(label ?? keyLabel(key), keyBits(key))), ...rows, border(`[${hashName.toUpperCase()}]`)].join(
    '\n',
  );
}

/** Each pair of bits is one diagonal step, and the walls stop it. */
function walk(digest: Uint8Array): { visits: number[]; end: number } {
  const visits = new Array<number>(WIDTH * HEIGHT).fill(0);
  const step = (from: number, isForward: number, size: number): number =>
    Math.max(0, Math.min(size - 1, from + (isForward ? 1 : -1)));
  let cell = START;
  for (const byte of digest) {
    for (let shift = 0; shift < 8; shift += 2) {
      const moves = byte >> shift;
      cell = step(Math.floor(cell / WIDTH), moves & 2, HEIGHT) * WIDTH + step(cell % WIDTH, moves & 1, WIDTH);
      visits[cell] = (visits[cell] ?? 0) + 1;
    }
  }
  return { visits, end: cell };
}

function title(label: string, bits: number | undefined): string {
  const full = `[${label} ${bits}]`;
  return (bits !== undefined && full.length <= WIDTH ? full : `[${label}]`).slice(0, WIDTH - 1);
}

function border(text: string): string {
  return `+${('-'.repeat((WIDTH - text.length) >> 1) + text).padEnd(WIDTH, '-')}+`;
}
