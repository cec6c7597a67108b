// FIPS 46-3, for opening old files only. Keys are a few kilobytes, so it follows the standard bit by bit.

type Bits = readonly number[];

/** Permutations count bits from 1, as the standard prints them. */
// biome-ignore format: laid out as in the standard
const TABLES = {
  initial: [
    58, 50, 42, 34, 26, 18, 10, 2, 60, 52, 44, 36, 28, 20, 12, 4, 62, 54, 46, 38, 30, 22, 14, 6, 64, 56, 48, 40, 32, 24, 16, 8,
    57, 49, 41, 33, 25, 17, 9, 1, 59, 51, 43, 35, 27, 19, 11, 3, 61, 53, 45, 37, 29, 21, 13, 5, 63, 55, 47, 39, 31, 23, 15, 7,
  ],
  afterBoxes: [16, 7, 20, 21, 29, 12, 28, 17, 1, 15, 23, 26, 5, 18, 31, 10, 2, 8, 24, 14, 32, 27, 3, 9, 19, 13, 30, 6, 22, 11, 4, 25],
  choice1: [
    57, 49, 41, 33, 25, 17, 9, 1, 58, 50, 42, 34, 26, 18, 10, 2, 59, 51, 43, 35, 27, 19, 11, 3, 60, 52, 44, 36,
    63, 55, 47, 39, 31, 23, 15, 7, 62, 54, 46, 38, 30, 22, 14, 6, 61, 53, 45, 37, 29, 21, 13, 5, 28, 20, 12, 4,
  ],
  choice2: [
    14, 17, 11, 24, 1, 5, 3, 28, 15, 6, 21, 10, 23, 19, 12, 4, 26, 8, 16, 7, 27, 20, 13, 2,
    41, 52, 31, 37, 47, 55, 30, 40, 51, 45, 33, 48, 44, 49, 39, 56, 34, 53, 46, 42, 50, 36, 29, 32,
  ],
  /** How far the key's halves have turned by each round. */
  turns: [1, 2, 4, 6, 8, 10, 12, 14, 15, 17, 19, 21, 23, 25, 27, 28],
};

/** Four rows of sixteen hexadecimal digits each. */
const BOXES = [
  'e4d12fb83a6c5907 0f74e2d1a6cb9538 41e8d62bfc973a50 fc8249175b3ea06d',
  'f18e6b34972dc05a 3d47f28ec01a69b5 0e7ba4d158c6932f d8a13f42b67c05e9',
  'a09e63f51dc7b428 d709346a285ecbf1 d6498f30b12c5ae7 1ad069874fe3b52c',
  '7de3069a1285bc4f d8b56f03472c1ae9 a690cb7df13e5284 3f06a1d8945bc72e',
  '2c417ab6853fd0e9 eb2c47d150fa3986 421bad78f9c5630e b8c71e2d6f09a453',
  'c1af92680d34e75b af427c9561de0b38 9ef528c3704a1db6 432c95fabe17608d',
  '4b2ef08d3c975a61 d0b7491ae35c2f86 14bdc37eaf680592 6bd814a7950fe23c',
  'd2846fb1a93e50c7 1fd8a374c56b0e92 7b419ce206adf358 21e74a8dfc90356b',
];

/** One block of triple DES (EDE). A key of 16 bytes repeats its first third, and one of 8 makes it single DES. */
export function tripleDes(key: Uint8Array, direction: 'encrypt' | 'decrypt'): (block: Uint8Array) => Uint8Array {
  const stages = [0, 8, 16].map((offset) => roundKeys(key.subarray(offset % key.length, (offset % key.length) + 8)));
  stages[1]?.reverse();
  const schedule = direction === 'encrypt' ? stages : stages.reverse().map((keys) => keys.reverse());
  const final = TABLES.initial.map((_, index) => TABLES.initial.indexOf(index + 1) + 1);
  return (block) => toBytes(permute(schedule.reduce(sixteenRounds, permute(toBits(block), TABLES.initial)), final));
}

function roundKeys(key: Uint8Array): Bits[] {
  const bits = permute(toBits(key), TABLES.choice1);
  const turn = (half: Bits, count: number): Bits => [...half.slice(count), ...half.slice(0, count)];
  return TABLES.turns.map((count) =>
    permute([...turn(bits.slice(0, 28), count), ...turn(bits.slice(28), count)], TABLES.choice2),
  );
}

function sixteenRounds(block: Bits, keys: readonly Bits[]): Bits {
  let [left, right] = [block.slice(0, 32), block.slice(32)];
  for (const key of keys) {
    const mixed = feistel(right, key);
    [left, right] = [right, left.map((bit, index) => bit ^ (mixed[index] ?? 0))];
  }
  return [...right, ...left];
}

function feistel(half: Bits, key: Bits): Bits {
  const output: number[] = [];
  for (const [box, digits] of BOXES.entries()) {
    let input = 0;
    // Each box sees its own four bits and one neighbour on either side.
    for (let bit = 0; bit < 6; bit++)
      input = (input << 1) | ((half[(box * 4 + bit + 31) % 32] ?? 0) ^ (key[box * 6 + bit] ?? 0));
    const row = ((input >> 4) & 2) | (input & 1);
    const value = Number.parseInt(digits.charAt(row * 17 + ((input >> 1) & 15)), 16);
    output.push(value >> 3, (value >> 2) & 1, (value >> 1) & 1, value & 1);
  }
  return permute(output, TABLES.afterBoxes);
}

function permute(bits: Bits, table: readonly number[]): Bits {
  return table.map((position) => bits[position - 1] ?? 0);
}

function toBits(bytes: Uint8Array): Bits {
  return Array.from({ length: 64 }, (_, index) => ((bytes[index >> 3] ?? 0) >> (7 - (index & 7))) & 1);
}

function toBytes(bits: Bits): Uint8Array {
  return new Uint8Array(8).map((_, index) =>
    bits.slice(index * 8, index * 8 + 8).reduce((byte, bit) => (byte << 1) | bit),
  );
}
