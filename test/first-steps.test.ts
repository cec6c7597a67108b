import { parseSshConfig, resolveHost } from '@sshwire/config';
import { parsePublicKey } from '@sshwire/keys';
import { mqttString } from '@sshwire/strings';
import { decodeBase64, encodeBase64 } from '@sshwire/text';
import { decode, encode, explain, prefixed, repeated, struct, uint32 } from '@sshwire/wire';
import { expect, it } from 'vitest';
import { errorOf } from '#test/errors';

it.each([
  [() => encode(mqttString, 'a'), 'as in mqttString()'],
  [() => explain(mqttString, new Uint8Array(2)), 'as in mqttString()'],
  [() => struct({ topic: mqttString }), 'as in mqttString()'],
  [() => prefixed(mqttString), 'as in mqttString()'],
  [() => repeated(mqttString), 'as in mqttString()'],
  [() => decode(new Uint8Array(4), uint32), 'expected a codec'],
  [() => decode(uint32, new ArrayBuffer(4)), 'not ArrayBuffer; write new Uint8Array(value)'],
  [() => parsePublicKey(new ArrayBuffer(4)), 'write new Uint8Array(value)'],
  [() => parsePublicKey(Promise.resolve('')), 'await it first'],
  [() => encodeBase64('text'), 'new TextEncoder().encode(value)'],
  [() => decodeBase64(new Uint8Array(4)), 'as a string'],
  [() => resolveHost(parseSshConfig(''), 'web'), "{ localUser: 'alice', home: '/home/alice' }"],
])('%s says what to write', (action, advice) => {
  expect(errorOf(action).message).toContain(advice);
});
