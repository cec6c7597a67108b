import { decodeBase64 } from '@sshwire/text';
import { BINARY } from './compress-binary.js';

export const BLOCK_LENGTH = 1024;

/** Zeroed blocks in WebAssembly's memory. A block is known by its offset. */
export interface Workspace {
  readonly bytes: Uint8Array;
  /** Where the caller's blocks start. */
  readonly start: number;
  /** `out` ^= G(`x`, `y`). */
  compress(x: number, y: number, out: number): void;
}

/** The part that we use, as the packages are compiled without the types of any one runtime. */
declare const WebAssembly: {
  compile(binary: Uint8Array): Promise<object>;
  instantiate(module: object, imports: object): Promise<{ exports: Pick<Workspace, 'compress'> }>;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
};

const PAGE_LENGTH = 65_536;
const STEPS_AT = BLOCK_LENGTH;
const START = 2 * BLOCK_LENGTH;
/** Of a square of 16 words, the columns and then the diagonals (RFC 9106 §3.6). */
const ROUND = [
  0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15, 0, 5, 10, 15, 1, 6, 11, 12, 2, 7, 8, 13, 3, 4, 9, 14,
];

let compiled: Promise<object> | undefined;

/** Nothing where WebAssembly is missing or forbidden, as on Workers and under a strict page policy, or lacks the memory. */
export async function createWorkspace(blockCount: number): Promise<Workspace | undefined> {
  try {
    compiled ??= WebAssembly.compile(decodeBase64(BINARY));
    const module = await compiled;
    const pages = Math.ceil((START + blockCount * BLOCK_LENGTH) / PAGE_LENGTH);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = await WebAssembly.instantiate(module, { host: { memory } });
    const view = new DataView(memory.buffer);
    for (const [index, address] of steps().entries()) view.setUint16(STEPS_AT + 2 * index, address, true);
    return { bytes: new Uint8Array(memory.buffer), start: START, compress: exports.compress };
  } catch {
    return undefined;
  }
}

/** A block is 8 by 8 pairs of words. Each row gets a round, and then each column. */
function steps(): number[] {
  const rounds = (lineStride: number, pairStride: number): number[] =>
    Array.from({ length: 8 }, (_, line) =>
      ROUND.map((word) => line * lineStride + (word >> 1) * pairStride + (word & 1) * 8),
    ).flat();
  return [...rounds(128, 16), ...rounds(16, 128)];
}
