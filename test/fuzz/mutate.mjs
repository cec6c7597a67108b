const TOKENS = [
  '\n',
  '\r',
  '\0',
  ' ',
  '\t',
  '"',
  '\\',
  '\\n',
  ',',
  ':',
  '=',
  '*',
  '!',
  '#',
  '@',
  '|',
  '\ufeff',
  '\u00a0',
  'AAAA',
  '-----',
  '9999999999',
  '-----BEGIN PUBLIC KEY-----',
  'Comment: ',
  'ssh-ed25519 ',
  'Private-MAC: ',
  '{',
  '__proto__',
  ...[
    '> ',
    '=\n',
    '=3D',
    '%2B',
    '%0A',
    '%FF',
    '+',
    '&#43;',
    '&#xD800;',
    '&amp;',
    '`n',
    '\u200b',
    '\u2014',
    'Proc-Type:\n',
  ],
].map((token) => Buffer.from(token));

const WORDS = [0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0xfffff, 0x100000, 0x7fffffff, 0xffffffff];

const BASE64_RUN = /(?:[A-Za-z0-9+/]{40,}\n)*[A-Za-z0-9+/]+={0,2}/g;

/** A whole number below its argument, from a seeded xorshift. */
export function createRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/** Changes the file's own bytes, or the bytes inside its base64. */
export function mutate(bytes, random) {
  const text = bytes.toString('latin1');
  const runs = [...text.matchAll(BASE64_RUN)].filter(([run]) => run.length >= 40);
  if (runs.length === 0 || random(5) < 2) return editSeveralTimes(bytes, random);
  const { 0: run, index } = runs[random(runs.length)];
  const changed = editSeveralTimes(Buffer.from(run, 'base64'), random).toString('base64');
  return Buffer.from(text.slice(0, index) + changed + text.slice(index + run.length), 'latin1');
}

function editSeveralTimes(bytes, random) {
  const edited = edit(bytes, random);
  return random(3) === 0 ? editSeveralTimes(edited, random) : edited;
}

function edit(bytes, random) {
  const at = random(bytes.length);
  const splice = (count, ...inserted) =>
    Buffer.concat([bytes.subarray(0, at), ...inserted, bytes.subarray(at + count)]);
  const from = random(bytes.length);
  const edits = [
    () => splice(1, Buffer.of(bytes[at] ^ (1 << random(8)))),
    () => splice(1, Buffer.of(random(256))),
    () => splice(1, Buffer.of(bytes[at] + random(3) - 1)),
    () => splice(4, word(WORDS[random(WORDS.length)])),
    () => splice(random(2), TOKENS[random(TOKENS.length)]),
    () => splice(1 + random(16)),
    () => splice(0, bytes.subarray(from, from + random(80))),
    () => bytes.subarray(0, at),
    () => resizeField(bytes, at, random),
  ];
  return edits[random(edits.length)]();
}

/** Grows or shrinks a length-prefixed field and mends its prefix, which gets past the first check of lengths. */
function resizeField(bytes, start, random) {
  const at = bytes.indexOf(Buffer.of(0, 0), start);
  if (at < 0 || at + 4 > bytes.length || at + 4 + bytes.readUInt32BE(at) > bytes.length) return bytes;
  const end = at + 4 + bytes.readUInt32BE(at);
  const field = bytes.subarray(at + 4, end);
  const resized = [
    Buffer.concat([Buffer.of(0), field]),
    Buffer.concat([field, Buffer.of(0)]),
    field.subarray(1),
    Buffer.of(),
  ][random(4)];
  return Buffer.concat([bytes.subarray(0, at), word(resized.length), resized, bytes.subarray(end)]);
}

function word(value) {
  return Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);
}
