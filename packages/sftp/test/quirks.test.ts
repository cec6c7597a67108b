import { openSftp } from '@sshwire/sftp';
import { expect, it, vi } from 'vitest';
import { contentsOf, digestOf, folderWith, newFolder, sample } from '#test/sftp';
import { describeWith } from '#test/tools';
import {
  CLOSE,
  data,
  EXTENDED,
  FILE,
  frame,
  INIT,
  names,
  OPEN,
  READ,
  READDIR,
  REALPATH,
  relayTo,
  reply,
  SILENCE,
  STAT,
  serveWith,
  status,
  str,
  u32,
  u64,
  WRITE,
} from './relay.js';

const content = sample(1_500_000);
const on = (type, given) => ({ answer: (request) => request.type === type && given });
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

describeWith(['sftp-server'], 'a server that starts badly', () => {
  it.each(['Welcome!\n', '\n'])('sends %j from a start-up file', async (text) => {
    const peer = relayTo(newFolder());
    peer.send(Buffer.from(text));
    const opening = openSftp(peer.stream);
    await expect(opening).rejects.toMatchObject({ code: 'wrong-kind' });
    await expect(opening).rejects.toThrow(`"${text.trim()}". It usually comes from a shell's start-up file`);
    expect(peer.isOpen).toBe(false);
  });

  it.each([
    ['unsupported', on(INIT, { ...reply(2), id: 2 }), {}],
    ['malformed', on(INIT, status(0)), {}],
    ['closed', { answer: (_, peer) => peer.cut() }, {}],
    ['timeout', on(INIT, SILENCE), { timeout: 10 }],
    ['aborted', on(EXTENDED, SILENCE), { signal: AbortSignal.abort() }],
  ])('is %s, and its stream is closed', async (code, quirks, options) => {
    const peer = relayTo(newFolder(), quirks);
    await expect(openSftp(peer.stream, options)).rejects.toMatchObject({ code });
    expect(peer.isOpen).toBe(false);
  });
});

it('a request for the subsystem that gets no answer is withdrawn after the timeout', async () => {
  const subsystem = vi.fn(() => new Promise(() => {}));
  await expect(openSftp({ subsystem }, { timeout: 10 })).rejects.toMatchObject({ code: 'timeout' });
  expect(subsystem.mock.calls[0][1].signal.aborted).toBe(true);
});

describeWith(['sftp-server'], 'a server with quirks', () => {
  it.each([
    ['has no extensions', { isPlain: true }],
    ['refuses to name its limits', on(EXTENDED, status(8))],
    ['has no limits', on(EXTENDED, reply(201, ...[0, 0, 0, 0].map(u64)))],
    ['replies out of order', { isPlain: true, alter: (_, { id }) => pause((id * 7) % 10) }],
    ['reads short', { alter: ({ type, body }) => (type === 103 ? data(body.subarray(4, 50_004)) : undefined) }],
    [
      'now and then reads nothing',
      { answer: ({ type, id, length }) => type === READ && id < 8 && length > 0 && id % 4 === 3 && data('') },
    ],
    [
      'sends a bare status',
      { alter: ({ type, body }) => (type === 101 ? reply(101, body.subarray(0, 4)) : undefined) },
    ],
    [
      'fails beyond the end',
      { answer: ({ type, position }) => type === READ && position > content.length && status(4) },
    ],
  ])('%s', async (_, quirks) => {
    const folder = folderWith({ a: content });
    const { sftp } = await serveWith(folder, quirks);
    expect(digestOf(await sftp.readFile('a'))).toBe(digestOf(content));
    await sftp.createReadStream('a').pipeTo(sftp.createWriteStream('b'));
    expect(contentsOf(folder).b).toBe(digestOf(content));
  });

  it('sends its replies byte by byte', async () => {
    const { sftp, peer } = await serveWith(folderWith({ a: 'text' }), {
      alter(packet, { type }) {
        if (type !== READ) return undefined;
        for (const byte of frame(packet)) peer.send(Uint8Array.of(byte));
        return SILENCE;
      },
    });
    expect(await sftp.readFile('a', 'utf8')).toBe('text');
  });

  it('gets no request above its limits, and no extension that it does not offer', async () => {
    const small = await serveWith(newFolder(), on(EXTENDED, reply(201, ...[9000, 5000, 20_000, 4].map(u64))));
    await small.sftp.writeFile('a', content);
    await small.sftp.readFile('a');
    const lengths = (wanted) => small.peer.requests.flatMap(({ type, length }) => (type === wanted ? length : []));
    expect([READ, WRITE].map((type) => Math.max(...lengths(type)))).toEqual([5000, 7976]);

    const { sftp, peer } = await serveWith(folderWith({ a: '' }), { isPlain: true });
    await sftp.rename('a', 'b');
    for (const call of [sftp.link('b', 'c'), sftp.open('b').then((file) => file.sync())])
      await expect(call).rejects.toMatchObject({ code: 'unsupported' });
    expect(peer.count(EXTENDED)).toBe(0);
  });

  it('is told where to append, in case it ignores the flag', async () => {
    const { sftp, peer } = await serveWith(folderWith({ a: 'abc' }));
    await sftp.appendFile('a', 'd');
    expect(peer.requests.find(({ type }) => type === WRITE).position).toBe(3);
  });

  it('leaves out attributes, and adds its own', async () => {
    const { sftp } = await serveWith(
      newFolder(),
      on(STAT, reply(105, u32(0x8000_0001), u64(7), u32(1), str('a'), str('b'))),
    );
    expect(await sftp.stat('a')).toMatchObject({ size: 7, mode: undefined, mtime: undefined });
  });
});

describeWith(['sftp-server'], 'a server that fails', () => {
  const read = (sftp) => sftp.readFile('a');
  const write = (sftp) => sftp.writeFile('a', content);
  const stream = (sftp) => new Blob([content]).stream().pipeTo(sftp.createWriteStream('a'));
  const secondWrite = { answer: ({ type }, peer) => type === WRITE && peer.count(WRITE) === 2 && status(4, 'Failure') };

  it.each([
    [
      'more data than was asked for',
      { answer: ({ type, length }) => type === READ && data(Buffer.alloc(length + 1)) },
      read,
    ],
    ['empty data again and again', on(READ, data('')), read],
    ['cannot write a: the server reports a failure; the disk may be full', secondWrite, write],
    ['cannot write a: the server reports a failure; the disk may be full', secondWrite, stream],
    ['cannot close a: the server reports a failure ("quota\\033")', on(CLOSE, status(4, 'quota\x1b')), write],
    ['cannot close a', on(CLOSE, status(4)), stream],
    ['cannot write a', on(WRITE, status(1)), write],
    ['no name', on(REALPATH, names()), (sftp) => sftp.realpath('a')],
    ['too many entries', on(READDIR, names(['n'.repeat(1e6), FILE])), (sftp) => sftp.readdir('.')],
  ])('%s: the call fails, and its handle is closed', async (message, quirks, call) => {
    const { sftp, peer } = await serveWith(folderWith({ a: content }), quirks);
    await expect(call(sftp)).rejects.toThrow(message);
    await sftp.stat('a');
    expect(peer.count(CLOSE)).toBe(message === 'no name' ? 0 : 1);
  });

  it.each([
    ['malformed', 'an unknown id', () => ({ ...status(0), id: 999 })],
    ['malformed', 'another kind of reply', () => data('a')],
    ['malformed', 'OK in place of a result', () => status(0)],
    ['malformed', 'a reply that is cut short', () => reply(105, u32(1))],
    ['malformed', 'an empty packet', (peer) => peer.send(u32(0))],
    ['limit-exceeded', 'a huge packet', (peer) => peer.send(u32(2 ** 31))],
    ['closed', 'the end of the stream', (peer) => peer.cut()],
  ])('every call is %s after %s', async (code, _, misbehave) => {
    const { sftp, peer } = await serveWith(newFolder(), {
      answer: ({ type, subject }, peer) => type === STAT && (subject === 'slow' ? SILENCE : misbehave(peer)),
    });
    const outcomes = await Promise.allSettled([sftp.stat('slow'), sftp.stat('a')]);
    expect(outcomes.map(({ reason }) => reason.code)).toEqual([code, code]);
    await expect(sftp.readdir('later')).rejects.toThrow('cannot list later');
    expect(peer.isOpen).toBe(false);
  });
});

describeWith(['sftp-server'], 'a server that stalls', () => {
  it('is asked for 16 MiB ahead of the reader and no more, and other calls go on', async () => {
    const { sftp, peer } = await serveWith(folderWith({ a: '' }), { isPlain: true, ...on(READ, data(sample(32_768))) });
    const reader = sftp.createReadStream('a').getReader();
    for (let count = 0; count < 300; count++) await reader.read();
    await sftp.stat('a');
    expect(peer.count(READ)).toBe(299 + 512);
    await reader.cancel();
    await vi.waitUntil(() => peer.count(CLOSE) === 1);
  });

  it('is sent 16 MiB and no more, and an abort need not wait for it', async () => {
    const { sftp, peer } = await serveWith(newFolder(), { isPlain: true, ...on(WRITE, SILENCE) });
    const writer = sftp.createWriteStream('a').getWriter();
    const writing = writer.write(new Uint8Array(2 ** 25)).catch((error) => error.code);
    await vi.waitUntil(() => peer.count(WRITE) >= 512, { timeout: 30_000 });
    await sftp.stat('a');
    expect(peer.count(WRITE)).toBe(512);
    await writer.abort();
    expect(await writing).toBe('aborted');
  });

  it('has a file closed that it opens after the abort', async () => {
    const controller = new AbortController();
    const { sftp, peer } = await serveWith(folderWith({ a: '' }), {
      answer: ({ type }) => type === OPEN && controller.abort(),
    });
    await expect(sftp.readFile('a', { signal: controller.signal })).rejects.toMatchObject({ code: 'aborted' });
    await vi.waitUntil(() => peer.count(CLOSE) === 1, { timeout: 30_000 });
  });
});
