import { expect, it } from 'vitest';
import { sshwire } from '#test/tools';

it.each([
  ['ssh', '000000026869'],
  ['mqtt', '00026869'],
  ['someip-utf8', 'efbbbf686900'],
  ['someip-utf16le --length-field 16', '0008fffe680069000000'],
])('encodes and decodes as %s', (flags, bytes) => {
  expect(sshwire(['string', 'encode', '--as', ...flags.split(' '), 'hi']).stdout).toBe(`${bytes}\n`);
  expect(sshwire(['string', 'decode', '--as', ...flags.split(' '), '-'], { input: `${bytes}\n` }).stdout).toBe('hi\n');
});

it('refuses bad bytes with status 1, and a flag of another encoding with 2', () => {
  expect(sshwire(['string', 'decode', '--as', 'mqtt', '000100'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('U+0000'),
  });
  expect(sshwire(['string', 'encode', '--as', 'mqtt', '--length-field', '8', 'x']).status).toBe(2);
});
