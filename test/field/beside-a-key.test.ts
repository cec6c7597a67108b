import { createHash } from 'node:crypto';
import { formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { expect, it } from 'vitest';
import { codeOf, verdictOf } from '#test/errors';

const digest = (seed) => createHash('sha256').update(String(seed)).digest();
const lineFor = (seed) => formatPublicKey({ type: 'ssh-ed25519', point: digest(seed) });
const line = lineFor(0);

it.each([
  'web-01',
  'Hi Jean-Luc',
  'alice@web-01:~$ ssh-add -L',
  '$ ssh-keygen -y -f deploy-key',
  'USER=alice',
  '==> id-ed25519.pub <==',
  '<pre class="key">',
])('reads a key below %s', (above) => expect(formatPublicKey(parsePublicKey(`${above}\n${line}\n`))).toBe(line));

it.each([
  'verify-required',
  'restrict,',
  'command=/bin/backup',
  'expiry-time=20990101',
  'comand="x"',
  'no-agent-forw\narding',
])('refuses a key below %j', (above) => expect(() => parsePublicKey(`${above}\n${line}\n`)).toThrow('options'));

it.each([
  'arn:aws:iam::123456789012:role/AWSReservedSSO/us2/Team4/EC2/K8s/v1/x9Prod/A1',
  `SHA256:${digest(1).toString('base64')}`,
])('keeps the comment %s', (comment) => expect(parsePublicKey(`${line} ${comment}`).comment).toBe(comment));

it.each([76, 78])('reads nine in ten lines with the usual comment that are cut at column %i', (column) => {
  const lines = Array.from({ length: 300 }, (_, seed) => `${lineFor(seed)} alice@web-01`);
  const wrap = (text) => `${text.slice(0, column)}\n${text.slice(column)}\n`;
  const read = lines.filter((text) => verdictOf(() => parsePublicKey(wrap(text))) === 'accepted');
  expect(read.map((text) => formatPublicKey(parsePublicKey(wrap(text))))).toEqual(read);
  expect(read.length).toBeGreaterThanOrEqual(270);
});

it.each(['root', 'John', 'web1', 'root me@pi', 'John john@example.com', 'John Smith'])(
  'does not complete a key with %s',
  (comment) => expect(codeOf(() => parsePublicKey(`${line.slice(0, 76)}\n${comment}\n`))).toBe('truncated'),
);
