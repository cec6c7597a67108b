// What the client reads from a server. After the key exchange, an input is a run of messages, each with a length of one byte.
import { openClient } from '../../packages/client/dist/index.js';
import { startClient } from '../../packages/client/dist/internal.js';
import { parsePublicKeyLine } from '../../packages/keys/dist/index.js';
import { SshwireError } from '../../packages/wire/dist/index.js';
import { Scope } from '../../packages/wire/dist/stream.js';
import { inTheClear, join, kexInit, ScriptedServer, str, u32 } from '../support/scripted-server.mjs';

const blob = join(str('ssh-ed25519'), str(Buffer.alloc(32, 9)));
const key = parsePublicKeyLine(`ssh-ed25519 ${blob.toString('base64')}`);
const signature = join(str('ssh-ed25519'), str(Buffer.alloc(64, 1)));
const options = { user: 'u', verifyHost: () => true };
const turn = () => new Promise(setImmediate);
const script = (...messages) => join(...messages.map((parts) => join(join(...parts).length, ...parts)));

function* messagesIn(input) {
  for (let at = 0; at < input.length; at += 1 + input[at])
    if (input[at] > 0 && at + 1 < input.length) yield new Uint8Array(input.subarray(at + 1, at + 1 + input[at]));
}

/** A transport without encryption, so that an input costs no key exchange. */
function bareTransport() {
  const scope = new Scope();
  scope.signal.addEventListener('abort', () => scope.close());
  const session = { proof: { hostKey: key, sessionId: blob }, hostKeyBlob: blob };
  const fixed = {
    extensions: new Map(),
    extended: Promise.resolve(),
    timeout: Infinity,
    hasRoom: () => true,
    serverVersion: '',
  };
  const transport = { ...fixed, scope, open: async () => session, send() {}, allowRekeying() {} };
  async function play(input) {
    for (const message of messagesIn(input)) {
      await turn();
      try {
        if (!scope.signal.aborted) transport.onMessage(message);
      } catch (error) {
        scope.fail(error);
      }
    }
    await turn();
  }
  return { transport, play, end: () => scope.fail(new SshwireError('closed', 'the input has ended')) };
}

function planFor({ scope }) {
  const signer = () => Promise.reject(new SshwireError('unavailable', 'there is no private key'));
  return () => ({
    ...{ scope, user: 'u', host: 'h', keyAlgorithms: ['ssh-ed25519'], tries: 3, password: () => 'p' },
    identities: () => [{ name: 'key', key, signer }],
    keyboardInteractive: ({ prompts }) => prompts.map(() => ''),
  });
}

/** Every call must settle, and only with our own errors. */
async function outcomeOf(client, play, end) {
  const calls = [
    client.run('x', { input: 'input', reject: false }),
    client.dial({ port: 1 }).then(async ({ readable }) => (await readable.getReader().read()).value?.length),
    client.listen({ port: 0 }).then(async (listener) => (await listener[Symbol.asyncIterator]().next()).value?.origin),
  ];
  const settled = Promise.allSettled(calls);
  await play();
  end();
  const results = await settled;
  const foreign = results.find(({ status, reason }) => status === 'rejected' && !(reason instanceof SshwireError));
  if (foreign) throw foreign.reason;
  return Promise.all(calls);
}

const ACCEPT = [6, str('ssh-userauth')];
const failure = (methods, isPartial = 0) => [51, str(methods), isPartial];
const sizes = [u32(5), u32(1000), u32(100)];
const SESSION = [
  [91, u32(0), ...sizes],
  [91, u32(1), ...sizes],
  [81, u32(80)],
  [99, u32(0)],
  [90, str('forwarded-tcpip'), ...sizes, str('localhost'), u32(80), str('::1'), u32(9)],
  [94, u32(1), str('tunnel')],
  [94, u32(0), str('out')],
  [95, u32(0), u32(1), str('err')],
  [93, u32(0), u32(7)],
  [80, str('keepalive@openssh.com'), 1],
];
const END = [
  [96, u32(0)],
  [97, u32(0)],
];
const sessions = [
  script(...SESSION, [98, u32(0), str('exit-status'), 0, u32(3)], ...END),
  script(
    ...SESSION,
    [98, u32(0), str('exit-signal'), 0, str('TERM'), 0, str(''), str('')],
    [92, u32(1), u32(2), str('no'), str('')],
  ),
];

export const CLIENT_TARGETS = {
  'SSH key exchange': {
    isSlow: true,
    seeds: [
      ['curve25519-sha256', Buffer.alloc(32, 9)],
      ['curve25519-sha256,kex-strict-s-v00@openssh.com', Buffer.alloc(32, 7)],
      ['mlkem768x25519-sha256', Buffer.alloc(1120, 9)],
    ].map(([kex, value]) =>
      join(
        'hello\nSSH-2.0-x\r\n',
        inTheClear(kexInit({ kex })),
        inTheClear(join(31, str(blob), str(value), str(signature))),
        'rest'.repeat(50),
      ),
    ),
    async check(input) {
      const server = new ScriptedServer();
      server.write(input);
      server.hangUp();
      const error = await openClient(server.stream, options).catch((error) => error);
      // No recording can sign our random values, so the check of the signature is as far as an input can get.
      if (error.code !== 'bad-signature') throw error instanceof Error ? error : new Error('a recording logged in');
    },
  },
  'SSH login': {
    seeds: [
      script(
        ACCEPT,
        [53, str('banner'), str('')],
        failure('publickey,password'),
        [60, str('ssh-ed25519'), str(blob)],
        [52],
      ),
      script(
        ACCEPT,
        failure('keyboard-interactive'),
        [60, str('n'), str('i'), str(''), u32(1), str('?'), 0],
        failure('password', 1),
        [52],
      ),
    ],
    async check(input) {
      const { transport, play, end } = bareTransport();
      const [client] = await Promise.all([startClient(transport, options, planFor(transport)), play(input).then(end)]);
      return client.serverVersion;
    },
  },
  'SSH channels': {
    seeds: sessions,
    async check(input) {
      const { transport, play, end } = bareTransport();
      const [client] = await Promise.all([
        startClient(transport, options, planFor(transport)),
        play(script(ACCEPT, [52])),
      ]);
      return outcomeOf(client, () => play(input), end);
    },
  },
  'SSH packets': {
    isSlow: true,
    seeds: sessions.map((rest) =>
      join(script([2, str('')], [4, 0, str('debug'), str('')], [7, u32(1), str('a'), str('b')]), rest),
    ),
    async check(input) {
      const server = new ScriptedServer();
      const [client] = await Promise.all([openClient(server.stream, options), server.letIn()]);
      async function play() {
        for (const message of messagesIn(input)) {
          server.send(message);
          // The answer shows that the client has handled the message, however long its cipher takes.
          server.send(80, str('sync'), 1);
          if (message[0] === 20 || !(await server.until(82).catch(() => {}))) return;
        }
      }
      await outcomeOf(client, play, () => server.hangUp());
    },
  },
};
