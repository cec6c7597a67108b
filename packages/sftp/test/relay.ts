// Stands between the client and OpenSSH's sftp-server, to give that the quirks of other servers. It shares no code with the client.
import { openSftp } from '@sshwire/sftp';
import { startProgram } from '#test/sftp';

export const [INIT, OPEN, CLOSE, READ, WRITE, LSTAT, SETSTAT, OPENDIR, READDIR, REMOVE] = [
  1, 3, 4, 5, 6, 7, 9, 11, 12, 13,
];
export const [REALPATH, STAT, RENAME, EXTENDED] = [16, 17, 18, 200];
export const [FILE, FOLDER, LINK] = [0o100644, 0o40755, 0o120777];
/** As a reply: none ever comes. */
export const SILENCE = Symbol('silence');

export const u32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
export const u64 = (value) => Buffer.from(value.toString(16).padStart(16, '0'), 'hex');
export const str = (value) => Buffer.concat([u32(Buffer.from(value).length), Buffer.from(value)]);
export const reply = (type, ...parts) => ({ type, body: Buffer.concat(parts) });
export const status = (code, message = '') => reply(101, u32(code), str(message), str(''));
export const data = (bytes) => reply(103, str(bytes));
export const attributes = (mode) => (mode === undefined ? u32(0) : Buffer.concat([u32(4), u32(mode)]));
export const names = (...entries) =>
  reply(104, u32(entries.length), ...entries.flatMap(([name, mode]) => [str(name), str(''), attributes(mode)]));
export const frame = ({ type, id, body }) => str(Buffer.concat([Buffer.of(type), u32(id), body]));

function onPackets(use) {
  let held = Buffer.of();
  return (chunk) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE()) {
      const end = 4 + held.readUInt32BE();
      const packet = { type: held[4], id: held.readUInt32BE(5), body: held.subarray(9, end) };
      held = held.subarray(end);
      use(packet);
    }
  };
}

function describe(request) {
  const { type, body } = request;
  if (type === INIT) return request;
  const end = 4 + body.readUInt32BE();
  const range = [READ, WRITE].includes(type) && {
    position: Number(body.readBigUInt64BE(end)),
    length: body.readUInt32BE(end + 8),
  };
  return { ...request, subject: body.toString('utf8', 4, end), ...range };
}

/**
 * `answer(request, peer)` may reply in the server's place. `alter(reply, request)` may change the server's reply, and take its
 * time over that. `isPlain` hides the server's extensions.
 */
export function relayTo(folder, { answer, alter, isPlain } = {}) {
  const server = startProgram('sftp-server', [], { cwd: folder });
  const waiting = new Map();
  let output = null;
  let isOpen = true;
  const peer = {
    requests: [],
    mostWaiting: 0,
    count: (type) => peer.requests.filter((request) => request.type === type).length,
    send: (bytes) => isOpen && output.enqueue(bytes),
    cut() {
      if (isOpen) output.close();
      isOpen = false;
    },
    get isOpen() {
      return isOpen;
    },
  };
  const deliver = (packet, { id }) => {
    if (packet === SILENCE) return;
    waiting.delete(id);
    peer.send(frame({ id, ...packet }));
  };
  server.stdout.on(
    'data',
    onPackets(async (packet) => {
      const request = waiting.get(packet.id);
      const given = isPlain && request.type === INIT ? reply(2) : packet;
      deliver((await alter?.(given, request)) ?? given, request);
    }),
  );
  const write = onPackets((packet) => {
    const request = describe(packet);
    peer.requests.push(request);
    waiting.set(request.id, request);
    peer.mostWaiting = Math.max(peer.mostWaiting, waiting.size);
    const own = answer?.(request, peer);
    if (own) deliver(own, request);
    else if (isOpen) server.stdin.write(frame(packet));
  });
  peer.stream = {
    readable: new ReadableStream({
      start: (controller) => {
        output = controller;
      },
      cancel: () => {
        isOpen = false;
      },
    }),
    writable: new WritableStream({ write }),
  };
  return peer;
}

export async function serveWith(folder, quirks) {
  const peer = relayTo(folder, quirks);
  return { peer, sftp: await openSftp(peer.stream) };
}

/** An `answer` that lists these entries in place of the first folder's own. */
export function listing(...entries) {
  const replies = [names(...entries), status(1)];
  return ({ type }) => type === READDIR && replies.shift();
}
