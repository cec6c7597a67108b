import { inspect } from 'node:util';
import {
  encodeFrame,
  queryReplyCodec,
  readFrames,
  requestCodec,
  responseCodec,
  sessionBindCodec,
} from '@sshwire/agent';
import { decode, encode, encodedLength, explain } from '@sshwire/wire';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { blobOf, bodyOf, bytesOf, hex, str, u32 } from '#test/bytes';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';

const key = blobOf(fixture('ed25519.pub'));
const certificate = blobOf(fixture('ed25519-cert.pub'));
const file = Buffer.from(bodyOf(fixture('ed25519')));
const privateFields = file.subarray(file.lastIndexOf(key)).subarray(0, key.length + 68);
const signature = bytesOf(str('ssh-ed25519'), str([1]));
const ed25519 = { type: 'ssh-ed25519' };

function expectBothWays(codec, bytes, fields) {
  const message = decode(codec, bytes);
  expect(message).toMatchObject(fields);
  expect([encode(codec, message), encodedLength(codec, message)]).toEqual([bytes, bytes.length]);
}

it.each([
  [bytesOf([11]), { type: 'list' }],
  [
    bytesOf([13], str(certificate), str('data'), u32(4)),
    { type: 'sign', key: { keyId: 'ed25519 id' }, data: bytesOf('data'), flags: 4 },
  ],
  [bytesOf([17], privateFields, str('me')), { type: 'add', key: ed25519, comment: 'me', constraints: [] }],
  [
    bytesOf([17], str('ssh-ed25519-cert-v01@openssh.com'), str(certificate), privateFields.subarray(15), str()),
    { type: 'add', key: { certificate: { role: 'user' } } },
  ],
  [bytesOf([17], str('new@example.com'), [1, 2]), { type: 'unknown', code: 17 }],
  [bytesOf([18], str(key)), { type: 'remove', key: ed25519 }],
  [bytesOf([19]), { type: 'remove-all' }],
  [bytesOf([20], str('lib.so'), str('1234')), { type: 'add-smartcard', provider: 'lib.so', pin: '1234' }],
  [bytesOf([21], str('lib.so'), str()), { type: 'remove-smartcard', provider: 'lib.so' }],
  [bytesOf([22], str('secret')), { type: 'lock', passphrase: 'secret' }],
  [bytesOf([23], str('secret')), { type: 'unlock', passphrase: 'secret' }],
  [bytesOf([25], privateFields, str(), [2]), { type: 'add-constrained', constraints: [{ type: 'confirm' }] }],
  [
    bytesOf([27], str('x@example.com'), [1, 2, 3]),
    { type: 'extension', name: 'x@example.com', payload: hex('010203') },
  ],
  [bytesOf([200, 1]), { type: 'unknown', code: 200, payload: hex('01') }],
])('%#: a request has named fields, and is written back', (bytes, fields) =>
  expectBothWays(requestCodec, bytes, fields),
);

it.each([
  ...[
    [5, 'failure'],
    [6, 'success'],
    [28, 'extension-failure'],
    [30, 'ssh2-failure'],
    [102, 'sshcom-failure'],
    [99, 'unknown'],
  ].map(([code, type]) => [bytesOf([code]), { type }]),
  [bytesOf([14], str(signature)), { type: 'signature', signature: { algorithm: 'ssh-ed25519', blob: hex('01') } }],
  [
    bytesOf([12], u32(1), str(str('ssh-rsa'), str([0, 3]), str([5])), str('a\0b')),
    { type: 'identities', identities: [{ key: { exponent: hex('03') }, comment: 'a\0b' }] },
  ],
  [bytesOf([29], str('query'), str('a')), { type: 'extension', name: 'query', payload: str('a') }],
  [
    bytesOf(
      [12],
      u32(3),
      str(key.subarray(0, 30)),
      str('cut'),
      str(str('new@example.com')),
      str('new'),
      str(key),
      str('good'),
    ),
    {
      type: 'identities',
      identities: [
        { key: { type: 'unreadable' }, comment: 'cut' },
        { key: { type: 'new@example.com' } },
        { key: ed25519, comment: 'good' },
      ],
    },
  ],
])('%#: a response has named fields, and is written back', (bytes, fields) =>
  expectBothWays(responseCodec, bytes, fields),
);

describe('constraints', () => {
  const extension = (name, ...details) => bytesOf([255], str(name), ...details);
  const hop = (user, host, ...keys) => str(str(user), str(host), str(), ...keys);

  it.each([
    [bytesOf([1], u32(60), [2]), [{ type: 'lifetime', seconds: 60 }, { type: 'confirm' }]],
    [extension('sk-provider@openssh.com', str('internal')), [{ type: 'sk-provider', path: 'internal' }]],
    [
      extension(
        'restrict-destination-v00@openssh.com',
        str(str(hop('', ''), hop('git', 'a.example', str(key), [1]), str())),
      ),
      [
        {
          type: 'restrict-destination',
          destinations: [
            {
              from: { host: '', keys: [] },
              to: { user: 'git', host: 'a.example', keys: [{ key: ed25519, isAuthority: true }] },
            },
          ],
        },
      ],
    ],
    [
      extension('associated-certs-v00@openssh.com', [1], str(str(certificate))),
      [{ type: 'associated-certs', certificatesOnly: true, certificates: [{ role: 'user' }] }],
    ],
    [
      extension('x', str('ab'), [2]),
      [{ type: 'unknown-extension', name: 'x', details: bytesOf('ab'), isPrefixed: true }, { type: 'confirm' }],
    ],
    [extension('x', [1, 2, 3]), [{ type: 'unknown-extension', details: hex('010203'), isPrefixed: false }]],
    [extension('x', str(), [1]), [{ type: 'unknown-extension', details: hex('0000000001'), isPrefixed: false }]],
    [bytesOf([3], u32(9)), [{ type: 'unknown', code: 3, details: u32(9) }]],
  ])('%#: are typed, and written back', (bytes, constraints) => {
    expectBothWays(requestCodec, bytesOf([26], str('lib.so'), str(), bytes), {
      type: 'add-smartcard-constrained',
      constraints,
    });
  });

  it('refuses a destination whose reserved field is in use', () => {
    const bytes = extension('restrict-destination-v00@openssh.com', str(str(hop('', ''), hop('', 'a'), str('new'))));
    expect(codeOf(() => decode(requestCodec, bytesOf([26], str(), str(), bytes)))).toBe('trailing-data');
  });
});

it('reads the payloads of the two extensions', () => {
  expectBothWays(queryReplyCodec, bytesOf(str('a'), str('b')), ['a', 'b']);
  expectBothWays(sessionBindCodec, bytesOf(str(key), str([7]), str(signature), [1]), {
    hostKey: ed25519,
    sessionId: hex('07'),
    isForwarding: true,
  });
});

it.each([bytesOf([22], str('hunter2')), bytesOf([20], str('lib.so'), str('hunter2')), bytesOf([7], 'hunter2')])(
  '%#: keeps a secret out of logs and explanations',
  (bytes) => {
    const request = decode(requestCodec, bytes);
    expect(
      [inspect(request), JSON.stringify(request), inspect(explain(requestCodec, bytes), { depth: null })].join(),
    ).not.toMatch(/hunter2|104,/);
  },
);

it("does not explain an unknown extension's payload", () => {
  expect(explain(requestCodec, bytesOf([27], str('x'), 'key file')).children.at(-1)).toMatchObject({
    path: 'payload',
    secret: true,
  });
});

describe('framing', () => {
  async function framesOf(chunks) {
    const frames = [];
    for await (const frame of readFrames(chunks)) frames.push(frame);
    return frames;
  }

  it('finds the same messages however the stream is cut', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.uint8Array({ minLength: 1 })), fc.array(fc.nat(100)), async (messages, cuts) => {
        const stream = bytesOf(...messages.map((message) => str(message)));
        const ends = [0, ...cuts.sort((left, right) => left - right), Infinity];
        expect(await framesOf(ends.slice(1).map((end, index) => stream.subarray(ends[index], end)))).toEqual(messages);
      }),
    ));

  it.each([
    [u32(256 * 1024 + 1), 'limit-exceeded'],
    [u32(256 * 1024), 'truncated'],
    [u32(0), 'malformed'],
    [hex('00'), 'truncated'],
  ])('%#: judges a frame by its length alone', async (bytes, code) => {
    await expect(framesOf([bytes])).rejects.toMatchObject({ code });
  });

  it('writes no frame that the other side would hang up on', () => {
    expect(encodeFrame(requestCodec, { type: 'list' })).toEqual(hex('000000010b'));
    expect(
      codeOf(() => encodeFrame(requestCodec, { type: 'extension', name: '', payload: new Uint8Array(256 * 1024) })),
    ).toBe('limit-exceeded');
  });
});
