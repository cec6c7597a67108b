// RFC 9106 §3.2 to §3.4, with no secret value or associated data. The libraries that are as quick as this run in one go,
// so they can neither report progress nor be aborted.
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes } from '@sshwire/wire/bytes';
import { BLOCK_LENGTH, createWorkspace, type Workspace } from './workspace.js';

export const ARGON2D = 0;
export const ARGON2I = 1;
export const ARGON2ID = 2;

export interface Argon2Parameters {
  readonly type: number;
  /** In KiB. */
  readonly memory: number;
  readonly passes: number;
  readonly parallelism: number;
  readonly salt: Uint8Array;
  readonly length: number;
}

const VERSION = 0x13;
const SLICES = 4;
const HASH_LENGTH = 64;
const ADDRESSES_PER_BLOCK = 128;
/** One of zeros, and three in which addresses are made. */
const SPARE_BLOCKS = 4;

/** Work that yields its progress; nothing where WebAssembly cannot do it. */
export async function prepareArgon2(
  passphrase: Uint8Array,
  parameters: Argon2Parameters,
): Promise<Generator<number, Uint8Array> | undefined> {
  const workspace = await createWorkspace(SPARE_BLOCKS + parameters.memory);
  return workspace && derive(workspace, passphrase, parameters);
}

function* derive(
  workspace: Workspace,
  passphrase: Uint8Array,
  parameters: Argon2Parameters,
): Generator<number, Uint8Array> {
  const { type, memory, passes, parallelism, salt, length } = parameters;
  const { bytes, start, compress } = workspace;
  const view = new DataView(bytes.buffer);
  const segmentLength = Math.floor(memory / (SLICES * parallelism));
  const laneLength = SLICES * segmentLength;
  const blockCount = parallelism * laneLength;
  const [zeros, input, between, addresses] = [
    start,
    start + BLOCK_LENGTH,
    start + 2 * BLOCK_LENGTH,
    start + 3 * BLOCK_LENGTH,
  ];
  const blockAt = (lane: number, column: number): number =>
    start + (SPARE_BLOCKS + lane * laneLength + (column % laneLength)) * BLOCK_LENGTH;

  /** Fills those blocks of a segment that one block of addresses serves. */
  function fill(pass: number, slice: number, lane: number, first: number): void {
    const isIndependent = type === ARGON2I || (type === ARGON2ID && pass === 0 && slice < 2);
    if (isIndependent) {
      const fields = [pass, lane, slice, blockCount, passes, type, first / ADDRESSES_PER_BLOCK + 1];
      for (const [index, field] of fields.entries()) view.setUint32(input + 8 * index, field, true);
      bytes.fill(0, between, addresses + BLOCK_LENGTH);
      compress(zeros, input, between);
      compress(zeros, between, addresses);
    }
    const isOpening = pass === 0 && slice === 0;
    const finished = (pass === 0 ? slice : SLICES - 1) * segmentLength;
    const oldest = pass === 0 ? 0 : (slice + 1) * segmentLength;
    const end = Math.min(first + ADDRESSES_PER_BLOCK, segmentLength);
    for (let index = isOpening && first === 0 ? 2 : first; index < end; index++) {
      const column = slice * segmentLength + index;
      const previous = blockAt(lane, column + laneLength - 1);
      const random = isIndependent ? addresses + 8 * (index - first) : previous;
      const [j1, j2] = [view.getUint32(random, true), view.getUint32(random + 4, true)];
      const otherLane = isOpening ? lane : j2 % parallelism;
      const choices = otherLane === lane ? finished + index - 1 : finished - (index === 0 ? 1 : 0);
      const chosen = choices - 1 - highProduct(choices, highProduct(j1, j1));
      // The first pass finds zeros there, so it needs no other rule than the later ones.
      compress(previous, blockAt(otherLane, oldest + chosen), blockAt(lane, column));
    }
  }

  const settings = littleEndian(parallelism, length, memory, passes, VERSION, type, passphrase.length);
  const seed = hashOf(HASH_LENGTH, settings, passphrase, littleEndian(salt.length), salt, littleEndian(0, 0));
  const last = new Uint8Array(BLOCK_LENGTH);
  try {
    for (let lane = 0; lane < parallelism; lane++) {
      for (const column of [0, 1])
        longHashInto(bytes.subarray(blockAt(lane, column)).subarray(0, BLOCK_LENGTH), seed, littleEndian(column, lane));
      yield 0;
    }
    for (let segment = 0; segment < passes * SLICES * parallelism; segment++) {
      const slice = Math.floor(segment / parallelism);
      for (let first = 0; first < segmentLength; first += ADDRESSES_PER_BLOCK) {
        yield (segment * segmentLength + first) / (passes * blockCount);
        fill(Math.floor(slice / SLICES), slice % SLICES, segment % parallelism, first);
      }
    }
    for (let lane = 0; lane < parallelism; lane++) {
      const block = blockAt(lane, laneLength - 1);
      for (let at = 0; at < BLOCK_LENGTH; at++) last[at] = (last[at] ?? 0) ^ view.getUint8(block + at);
    }
    return longHashInto(new Uint8Array(length), last);
  } finally {
    for (const secret of [bytes, seed, last]) secret.fill(0);
  }
}

/** H′ of §3.3. */
function longHashInto(output: Uint8Array, ...parts: Uint8Array[]): Uint8Array {
  let [at, link] = [0, hashOf(Math.min(HASH_LENGTH, output.length), littleEndian(output.length), ...parts)];
  while (output.length - at > HASH_LENGTH) {
    output.set(link.subarray(0, HASH_LENGTH / 2), at);
    at += HASH_LENGTH / 2;
    const next = hashOf(Math.min(HASH_LENGTH, output.length - at), link);
    link.fill(0);
    link = next;
  }
  output.set(link, at);
  link.fill(0);
  return output;
}

function hashOf(length: number, ...parts: Uint8Array[]): Uint8Array {
  const message = concatBytes(...parts);
  const digest = blake2b(message, { dkLen: length });
  message.fill(0);
  return digest;
}

function littleEndian(...numbers: number[]): Uint8Array {
  return Uint8Array.from(numbers.flatMap((number) => [number, number >>> 8, number >>> 16, number >>> 24]));
}

/** The upper half of the product of two 32-bit numbers, in steps that a double holds exactly. */
function highProduct(left: number, right: number): number {
  return (((left >>> 16) * right + ((((left & 0xffff) * right) / 65_536) >>> 0)) / 65_536) >>> 0;
}
