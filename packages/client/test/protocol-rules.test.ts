// What the client does with a server that breaks the rules.
import { parseCertificate } from '@sshwire/certs';
import { DEFAULT_ALGORITHMS } from '@sshwire/client';
import { describe, expect, it, vi } from 'vitest';
import { fixture } from '#test/fixtures';
import { failureOf, join, kexInit, newHostKey, str, textOf, u32 } from '#test/network';
import { keyOf, loggedIn, meeting, running } from './support.js';

const LAX = kexInit({ kex: 'curve25519-sha256' });
const IGNORE = join(2, str(''));
const sizes = [u32(7), u32(2 ** 20), u32(32_768)];
const codeOf = async (promise) => (await failureOf(promise)).code;

async function afterExchange(script, options) {
  const { server, opening } = meeting(options);
  await server.greet();
  script(server)?.catch(() => {});
  return failureOf(opening);
}

describe('each state accepts only its own messages', () => {
  it.each([
    ['SUCCESS', join(52)],
    ['EXT_INFO', join(7, u32(0))],
    ['a second KEXINIT', LAX],
    ['a channel', join(90, str('session'), ...sizes)],
  ])('%s in the clear, even without strict key exchange', async (_, stray) => {
    for (const place of ['afterOffer', 'beforeKeys']) {
      const error = await afterExchange((server) => server.exchange({ offer: LAX, [place]: () => server.send(stray) }));
      expect(error.message).toContain(`message ${stray[0]} out of turn`);
    }
  });

  it('NEWKEYS before the exchange is done', async () => {
    const error = await afterExchange((server) => server.exchange({ afterOffer: () => server.send(21) }));
    expect(error.message).toContain('message 21 out of turn');
  });

  it('SUCCESS while the host is being judged', async () => {
    const verifyHost = () => new Promise(() => {});
    const error = await afterExchange((server) => server.exchange().then(() => server.send(52)), { verifyHost });
    expect(error.message).toContain('message 52 out of turn');
  });

  it('SUCCESS while the user is typing', async () => {
    const { server, opening } = meeting({ signers: [], password: () => new Promise(() => {}) });
    await server.startLogin();
    server.send(51, str('password'), 0);
    server.send(52);
    expect(await codeOf(opening)).toBe('malformed');
  });

  it.each([80, 90, 94, 60])('message %i in answer to "none"', async (message) => {
    const { server, opening } = meeting({ signers: [] });
    await server.startLogin();
    server.send(message, str('x'), 0);
    expect(await codeOf(opening)).toBe('malformed');
  });

  it('an unknown message gets UNIMPLEMENTED, and an unknown request a failure', async () => {
    const { server } = await loggedIn();
    server.send(200);
    server.send(80, str('what'), 1);
    expect([await server.next(), await server.next()]).toEqual([join(3, u32(2)), join(82)]);
  });

  it("the server's wrong guess is dropped", async () => {
    const { server, opening } = meeting();
    await server.letIn({ offer: kexInit({ guess: 1 }), afterOffer: () => server.send(30, 'guess') });
    expect((await opening).algorithms.kex).toBe('curve25519-sha256');
  });
});

describe('prefix truncation', () => {
  it('IGNORE is fatal in a strict exchange, wherever it stands', async () => {
    for (const place of ['afterOffer', 'beforeKeys'])
      expect((await afterExchange((server) => server.exchange({ [place]: () => server.send(IGNORE) }))).code).toBe(
        'malformed',
      );
    const error = await afterExchange((server) => server.send(IGNORE) ?? server.exchange());
    expect(error.message).toContain('a message came before its offer');
  });

  it('IGNORE is harmless otherwise', async () => {
    const { server, opening } = meeting();
    await server.letIn({ offer: LAX, afterOffer: () => server.send(2) });
    expect((await opening).serverVersion).toBe('SSH-2.0-scripted');
  });

  it('GCM comes before ChaCha, and CBC never goes with encrypt-then-MAC', async () => {
    expect(DEFAULT_ALGORITHMS.cipher.join(' ')).toMatch(/^(?:\S+-gcm\S+ )+chacha/);
    const offer = kexInit({ cipher: 'aes128-cbc', mac: 'hmac-sha2-256-etm@openssh.com' });
    const error = await afterExchange((server) => server.send(offer), { algorithms: { cipher: ['aes128-cbc'] } });
    expect(error.code).toBe('weak-algorithm');
  });
});

describe('the verdict on the host', () => {
  it.each([
    ['false', () => false, 'untrusted'],
    ['a truthy value', () => 'yes', 'untrusted'],
    ['nothing', async () => {}, 'untrusted'],
    ['a throw', () => Promise.reject(Object.assign(new Error('unreadable'), { code: 'own' })), 'own'],
  ])('after %s, nothing more is sent', async (_, verifyHost, code) => {
    const { server, opening } = meeting({ verifyHost });
    await server.greet();
    await server.exchange().catch(() => {});
    expect(await codeOf(opening)).toBe(code);
    expect((await server.unread()).filter((message) => message !== 21)).toEqual([]);
    expect(server.isClosed).toBe(true);
  });

  it('a key that the host does not hold is never put to the caller', async () => {
    const verifyHost = vi.fn(() => true);
    const hostKey = { blob: newHostKey().blob, sign: newHostKey().sign };
    expect((await afterExchange((server) => server.exchange({ hostKey }), { verifyHost })).code).toBe('bad-signature');
    expect(verifyHost).not.toHaveBeenCalled();
  });

  it('the key must be of the agreed algorithm', async () => {
    const error = await afterExchange((server) => server.exchange({ offer: kexInit({ hostKey: 'rsa-sha2-512' }) }));
    expect(error.message).toContain('not of the agreed algorithm');
  });

  it('a later exchange must show the same key, and prove it again', async () => {
    for (const isSame of [false, true]) {
      const { server, client } = await loggedIn();
      const hostKey = { ...newHostKey(), ...(isSame ? { blob: server.hostKey.blob } : {}) };
      server.exchange({ hostKey }).catch(() => {});
      expect((await client.closed).code).toBe(isSame ? 'bad-signature' : 'host-key-changed');
    }
  });
});

describe('integrity and sizes', () => {
  it('a changed packet releases nothing', async () => {
    const { server, command, channel } = await running();
    const packet = server.seal(join(94, channel, str('secret')));
    packet[16] ^= 1;
    server.write(packet);
    expect(await codeOf(command.stdout.getReader().read())).toBe('bad-signature');
  });

  it.each([
    ['a huge packet', (server) => server.write(join(u32(2 ** 31), u32(0))), 'limit-exceeded'],
    ['a tiny packet', (server) => server.write(join(u32(4), u32(0))), 'malformed'],
    ['too much padding', (server) => server.write(str(200, Buffer.alloc(11))), 'malformed'],
    ['silence', () => {}, 'timeout'],
  ])('%s', async (_, script, code) => {
    expect((await afterExchange(script, { timeout: code === 'timeout' ? 50 : undefined })).code).toBe(code);
  });

  it.each([
    ['x'.repeat(9000), 'limit-exceeded'],
    ['\n'.repeat(2000), 'limit-exceeded'],
    ['SSH-1.5-old\n', 'unsupported'],
  ])('no version line (%#)', async (text, code) => {
    const { server, opening } = meeting();
    server.write(text);
    expect(await codeOf(opening)).toBe(code);
  });

  it.each([
    [
      'a point of small order',
      'curve25519-sha256',
      join(31, str(newHostKey().blob), str(Buffer.alloc(32)), str('')),
      /value in the key exchange/,
    ],
    [
      'a point off the curve',
      'ecdh-sha2-nistp256',
      join(31, str(newHostKey().blob), str(4, Buffer.alloc(64, 1)), str('')),
      /value in the key exchange/,
    ],
    [
      'a short ciphertext',
      'mlkem768x25519-sha256',
      join(31, str(newHostKey().blob), str(Buffer.alloc(32, 9)), str('')),
      /value in the key exchange/,
    ],
    [
      'f = 1',
      'diffie-hellman-group14-sha256',
      join(31, str(newHostKey().blob), str(1), str('')),
      /value in the key exchange/,
    ],
    [
      'a small group',
      'diffie-hellman-group-exchange-sha256',
      join(31, str(Buffer.alloc(128, 127)), str(2)),
      /1023 bits/,
    ],
    [
      'a huge group',
      'diffie-hellman-group-exchange-sha256',
      join(31, str(Buffer.alloc(2048, 127)), str(2)),
      /16383 bits/,
    ],
    [
      'a huge RSA key',
      'curve25519-sha256',
      join(31, str(str('ssh-rsa'), str(3), str(Buffer.alloc(4096, 127))), str(Buffer.alloc(32, 9)), str('')),
      /16,?384|too (?:long|large)|limit/,
    ],
  ])('%s', async (_, kex, reply, cause) => {
    const error = await afterExchange((server) => server.send(kexInit({ kex })) ?? server.send(reply));
    expect(error.message).toMatch(cause);
  });

  it('too many prompts, banners or rounds', async () => {
    const keyboardInteractive = () => [];
    const round = (count) =>
      join(60, str('name'), str(''), str(''), u32(count), ...Array(count).fill(join(str('?'), 0)));
    for (const message of [round(101), round(0), join(53, str('hello'), str(''))]) {
      const { server, opening } = meeting({ signers: [], keyboardInteractive });
      await server.startLogin();
      server.send(51, str('keyboard-interactive'), 0);
      void (async () => {
        for (let count = 0; count < 200; count++) {
          if (message[0] === 60) await server.next();
          server.send(message);
        }
      })().catch(() => {});
      expect(await codeOf(opening)).toBe('limit-exceeded');
    }
  });

  it('a login that gets no answer', async () => {
    const { server, opening } = meeting({ timeout: 2000 });
    await server.startLogin();
    expect((await failureOf(opening)).message).toBe('the server did not answer the login within 2 s');
  });
});

describe('renewing the keys', () => {
  it('a stalled exchange holds all else back, and times out', async () => {
    const { server, command } = await running({ rekey: { bytes: 10_000 }, timeout: 2000 });
    const writing = failureOf(command.stdin.getWriter().write(new Uint8Array(100_000)));
    await server.until(20);
    server.send(80, str('ping'), 1);
    expect(await server.unread()).toEqual([]);
    expect((await writing).code).toBe('timeout');
  });

  it('what was held back follows, in order', async () => {
    const { server, client } = await loggedIn({ rekey: { interval: 300 } });
    const dialling = client.dial({ port: 1 });
    await server.confirm();
    const writer = (await dialling).writable.getWriter();
    await server.exchange({ afterOffer: () => setTimeout(() => writer.write('late').then(() => writer.close())) });
    expect((await server.until(94)).subarray(9).toString()).toBe('late');
    expect((await server.next())[0]).toBe(96);
  });

  it('replies to a server that does not read are capped', async () => {
    const { server, client } = await loggedIn();
    server.isReading = false;
    server.write(Buffer.concat(Array.from({ length: 70_000 }, () => server.seal(join(200)))));
    expect((await client.closed).code).toBe('limit-exceeded');
  });
});

describe('flow control', () => {
  const block = str(Buffer.alloc(32_768));

  it('data beyond the window is an error', async () => {
    const { server, client, channel, window } = await running();
    for (let sent = 0; sent <= window; sent += 32_768) server.send(94, channel, block);
    expect((await client.closed).code).toBe('limit-exceeded');
  });

  it('credit is given as data is read or discarded, and an unread channel stops no other', async () => {
    const { server, client, command, channel, window } = await running();
    for (let sent = 0; sent < window; sent += 32_768) server.send(95, channel, u32(1), block);
    const [other, opened] = await Promise.all([client.spawn('y'), server.startCommand()]);
    server.send(94, opened.channel, str('free'));
    server.send(97, opened.channel);
    expect(await textOf(other.stdout)).toBe('free');
    expect(await server.unread()).toEqual([97]);
    await command.stderr.cancel();
    expect((await server.next()).subarray(0, 5)).toEqual(join(93, channel));
  });

  it("a writer keeps to the server's window and packet size", async () => {
    const { server, command, channel } = await running({}, { window: 25, maxPacket: 10 });
    const done = vi.fn();
    const writing = command.stdin.getWriter().write(new Uint8Array(30)).then(done);
    for (const length of [10, 10, 5]) expect((await server.next()).readUInt32BE(5)).toBe(length);
    expect([await server.unread(), done.mock.calls]).toEqual([[], []]);
    server.send(93, channel, u32(2 ** 32 - 1));
    await writing;
  });

  it('a packet size of 0, and a window above 2^32-1', async () => {
    const { server, client } = await loggedIn();
    expect((await Promise.all([codeOf(client.run('x')), server.confirm({ maxPacket: 0 })]))[0]).toBe('malformed');
    const other = await running({}, { window: 2 ** 32 - 1 });
    other.server.send(93, other.channel, u32(1));
    expect((await other.client.closed).code).toBe('malformed');
  });
});

describe('what was not asked for', () => {
  const forward = [str('localhost'), u32(80), str('192.0.2.1'), u32(1)];

  it.each([
    'session',
    'direct-tcpip',
    'forwarded-tcpip',
    'forwarded-streamlocal@openssh.com',
    'auth-agent@openssh.com',
    'x11',
  ])('a %s channel is refused', async (type) => {
    const forwardAgent = vi.fn();
    const { server } = await loggedIn({ forwardAgent });
    server.send(90, str(type), ...sizes, ...forward);
    expect((await server.next()).subarray(0, 9)).toEqual(join(92, u32(7), u32(1)));
    expect(forwardAgent).not.toHaveBeenCalled();
  });

  it('a forward of another port is refused', async () => {
    const { server, client } = await loggedIn();
    await Promise.all([client.listen({ port: 81 }), server.until(80).then(() => server.send(81))]);
    server.send(90, str('forwarded-tcpip'), ...sizes, ...forward);
    expect((await server.next())[0]).toBe(92);
  });

  it.each([
    ['a global reply', () => join(81)],
    ['a reply on a channel', (channel) => join(99, channel)],
    ['a second confirmation', (channel) => join(91, channel, ...sizes)],
    ['data for no channel', () => join(94, u32(99), str('x'))],
    ['a second SUCCESS', () => join(52)],
  ])('%s ends the connection', async (_, stray) => {
    const { server, client, channel } = await running();
    server.send(stray(channel));
    expect((await client.closed).code).toBe('malformed');
  });
});

describe('the end', () => {
  it.each([
    ['a lost socket', (server) => server.hangUp(), 'closed'],
    ['a bad message', (server) => server.send(94), 'truncated'],
  ])('%s settles every pending call', async (_, end, code) => {
    const { server, client, command } = await running({}, { window: 0 });
    const calls = [
      command.exited,
      textOf(command.stdout),
      command.stdin.getWriter().write('x'),
      client.run('y'),
      client.dial({ port: 1 }),
      client.listen({ port: 0 }),
    ];
    end(server);
    expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => code));
    expect(await codeOf(client.run('z'))).toBe(code);
  });

  it('a missing exit status is not 0', async () => {
    const { server, client } = await loggedIn();
    const [error] = await Promise.all([
      failureOf(client.run('x')),
      server.startCommand().then(({ channel }) => server.send(97, channel)),
    ]);
    expect(error).toMatchObject({ code: 'command-failed', exitCode: undefined });
  });

  it.each([true, false])('output is kept when the server hangs up after the status (EOF: %s)', async (hasEof) => {
    const { server, client } = await loggedIn();
    const outcome = client.run('x').catch((error) => error);
    const { channel } = await server.startCommand();
    server.send(98, channel, str('exit-status'), 0, u32(0));
    server.send(94, channel, str('late'));
    if (hasEof) server.send(96, channel);
    server.hangUp();
    expect(await outcome).toMatchObject({ stdout: 'late', ...(hasEof ? { exitCode: 0 } : { code: 'closed' }) });
  });

  it('a keep-alive gives up on silence, and any data resets it', async () => {
    const { server, client } = await loggedIn();
    const quiet = await loggedIn({ keepAlive: { interval: 100, count: 2 } });
    for (let count = 0; count < 6; count++) await quiet.server.until(80).then(() => quiet.server.send(IGNORE));
    expect((await quiet.client.closed).code).toBe('timeout');
    expect(await quiet.server.unread()).toEqual([80, 80]);
    await client.close();
    expect([await server.unread(), await client.closed]).toEqual([[1], undefined]);
  });
});

it("the server's text cannot act on a terminal", async () => {
  const evil = str('\x1b]0;x\x07');
  const seen = [];
  const keyboardInteractive = ({ name, instructions, prompts }) =>
    seen.push(name, instructions, prompts[0].prompt) && [''];
  const { server, opening } = meeting({ signers: [], keyboardInteractive, onBanner: (text) => seen.push(text) });
  await server.startLogin();
  server.send(53, evil, str(''));
  server.send(51, str('keyboard-interactive'), 0);
  await server.next();
  server.send(60, evil, evil, str(''), u32(1), evil, 0);
  await server.next();
  server.send(1, u32(2), evil, str(''));
  seen.push((await failureOf(opening)).message);
  expect(seen.map((text) => text.includes(']0;x') && !/\p{Cc}/u.test(text))).toEqual(Array(5).fill(true));
});

describe('streams', () => {
  it('output that an abort drops is not taken for the whole', async () => {
    const { server, client } = await loggedIn();
    const controller = new AbortController();
    const [command, { channel }] = await Promise.all([
      client.spawn('x', { signal: controller.signal }),
      server.startCommand(),
    ]);
    server.send(94, channel, str('unread'));
    server.send(96, channel);
    await server.unread();
    controller.abort();
    expect(await codeOf(textOf(command.stdout))).toBe('aborted');
  });

  it('an idle pipe into a tunnel ends with it, and each reader of a listener too', async () => {
    const { server, client } = await loggedIn();
    const [listener] = await Promise.all([client.listen({ port: 80 }), server.until(80).then(() => server.send(81))]);
    const takers = [1, 2, 3].map(() => listener[Symbol.asyncIterator]().next());
    server.send(90, str('forwarded-tcpip'), ...sizes, str('localhost'), u32(80), str('::1'), u32(1));
    const piping = new ReadableStream().pipeTo((await Promise.race(takers)).value.writable);
    server.send(97, (await server.until(91)).subarray(5, 9));
    expect(await codeOf(piping)).toBe('closed');
    void listener.close();
    expect((await Promise.all(takers)).map(({ done }) => done)).toEqual([false, true, true]);
  });

  it('a long upload lets another channel have its turn', async () => {
    const { server, client, command } = await running({}, { window: 2 ** 32 - 1 });
    const [other, { channel }] = await Promise.all([client.spawn('y'), server.startCommand()]);
    const writes = [command.stdin.getWriter().write(new Uint8Array(8 * 2 ** 20)), other.stdin.getWriter().write('x')];
    let earlier = 0;
    while (!(await server.until(94)).subarray(1, 5).equals(channel)) earlier++;
    expect(earlier).toBeLessThan(100);
    await Promise.all(writes);
  });

  it('agent channels that the server never closes are counted', async () => {
    const forwardAgent = () => ({ readable: new Blob([str(6)]).stream(), writable: new WritableStream() });
    const { server, client } = await loggedIn({ forwardAgent });
    await Promise.all([client.spawn('x'), server.startCommand()]);
    await server.unread();
    for (let count = 0; count < 64; count++)
      await (server.send(90, str('auth-agent@openssh.com'), ...sizes) ?? server.until(97));
    server.send(90, str('auth-agent@openssh.com'), ...sizes);
    expect((await server.next())[0]).toBe(92);
  });
});

it.each([
  ['OpenSSH_7.4', 'ssh-rsa', 'rsa-sha2-512'],
  ['OpenSSH_7.6', 'ssh-rsa-cert-v01@openssh.com', 'ssh-rsa-cert-v01@openssh.com'],
  ['OpenSSH_7.8', 'ssh-rsa-cert-v01@openssh.com', 'rsa-sha2-512-cert-v01@openssh.com'],
])('to %s, a key of type %s is offered as %s', async (version, type, offered) => {
  const signer = keyOf('rsa').with({
    certificate: type === 'ssh-rsa' ? undefined : parseCertificate(fixture('rsa-cert.pub')),
  });
  const { server } = meeting({ signers: [signer] });
  server.version = `SSH-2.0-${version}`;
  await server.greet();
  await server.exchange();
  server.send(7, u32(1), str('server-sig-algs'), str(type === 'ssh-rsa' ? 'ssh-rsa' : 'ssh-rsa,rsa-sha2-512'));
  server.send(6, str('ssh-userauth'));
  await server.until(50);
  server.send(51, str('publickey'), 0);
  const request = await server.until(50);
  expect(request.includes(join(str('publickey'), 1, str(offered)))).toBe(true);
  expect(request.subarray(-300).includes(str('rsa-sha2-512'))).toBe(true);
});
