// What the SFTP client reads from a server. An input is a run of replies, each with a length of one byte and without its id.
import assert from 'node:assert/strict';
import { openSftp } from '../../packages/sftp/dist/index.js';
import { join, str, u32 } from '../support/scripted-server.mjs';

const script = (...replies) => join(...replies.map((parts) => join(join(...parts).length, ...parts)));
const u64 = (value) => join(u32(0), u32(value));
const attributes = join(u32(0x8000_000f), u64(3), ...[0, 0, 0o100644, 1, 2, 1].map(u32), str('a'), str('b'));
const status = (code) => [101, u32(code), str('text'), str('')];
const names = (name) => [104, u32(1), str(name), str(''), attributes];
const handle = [102, str('h')];

/** Answers each request with the next reply, and hangs up when there is none. With `isRaw`, the input is the stream itself. */
function serverOf(input, isRaw) {
  let output;
  let at = 0;
  function write(chunk) {
    if (isRaw) {
      output.enqueue(input);
      return output.close();
    }
    const requests = Buffer.from(chunk);
    for (let start = 0; start < requests.length; start += 4 + requests.readUInt32BE(start)) {
      if (at >= input.length) return output.close();
      const reply = input.subarray(at + 1, at + 1 + input[at]);
      at += 1 + input[at];
      output.enqueue(str(join(reply.subarray(0, 1), requests.subarray(start + 5, start + 9), reply.subarray(1))));
    }
  }
  const start = (controller) => {
    output = controller;
  };
  return { readable: new ReadableStream({ start }), writable: new WritableStream({ write }) };
}

export const SFTP_TARGETS = {
  'SFTP greeting': {
    seeds: [str(join(2, u32(3), str('fsync@openssh.com'), str('1')))],
    check: async (input) => (await openSftp(serverOf(input, true))).extensions,
  },
  'SFTP replies': {
    seeds: [
      script([2], handle, names('a'), status(1), status(0), [105, attributes]),
      script(
        [2, str('limits@openssh.com'), str('1')],
        [201, ...[4096, 4, 4, 0].map(u64)],
        handle,
        names('..'),
        status(1),
        status(0),
        [105, attributes],
      ),
    ],
    async check(input) {
      const sftp = await openSftp(serverOf(input));
      const listed = await sftp.readdir('.');
      for (const name of listed) assert.doesNotMatch(name, /^\.{0,2}$|[/\0]/);
      return [sftp.limits, listed, await sftp.stat('a')];
    },
  },
  'SFTP data': {
    seeds: [script([2], handle, [103, str('abc')], status(1), [103, str('de')], status(1), status(0))],
    async check(input) {
      const bytes = await (await openSftp(serverOf(input))).readFile('a');
      assert(bytes.length < input.length, 'more was read than was sent');
      return [...bytes];
    },
  },
};
