import {
  addHost,
  formatSshConfig,
  parseSshConfig,
  removeHost,
  removeKeyword,
  renameHost,
  resolveHost,
  setKeyword,
} from '@sshwire/config';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codeOf } from '#test/errors';

describe.each(['\n', '\r\n'])('with the line ending %j', (ending) => {
  const text = '# mine\nHost a b # both\n\tuser=x # me\n\tnonsense here\n\nHost c\n\tPort 1\n# all\nHost *\n\tPort 9\n';
  const config = parseSshConfig(text.replaceAll('\n', ending));

  it.each([
    [() => config, '', ''],
    [() => setKeyword(config, 'a', 'User', 'y z'), 'user=x', 'user="y z"'],
    [() => setKeyword(config, 'c', 'identityFile', '~/k'), 'Port 1\n', 'Port 1\n\tIdentityFile ~/k\n'],
    [() => setKeyword(config, 'c', 'LocalForward', ['80', 'h:80']), 'Port 1\n', 'Port 1\n\tLocalForward 80 h:80\n'],
    [() => removeKeyword(config, 'b', 'USER'), '\tuser=x # me\n', ''],
    [() => removeHost(config, 'a'), 'a b', 'b'],
    [() => removeHost(config, 'c'), 'Host c\n\tPort 1\n', ''],
    [() => renameHost(config, 'b', 'd'), 'a b', 'a d'],
    [
      () => addHost(config, 'n', { Port: 2, Compression: true }),
      '# all',
      'Host n\n\tPort 2\n\tCompression yes\n\n# all',
    ],
    [() => ({ ...config, entries: config.entries.filter(({ line }) => line !== 7) }), '\tPort 1\n', ''],
  ])('edit %# changes nothing else', (edit, before, after) => {
    expect(formatSshConfig(edit())).toBe(text.replace(before, after).replaceAll('\n', ending));
  });
});

it('adds to a file that is empty, or lacks its last newline', () => {
  expect(['', 'Host a'].map((text) => formatSshConfig(addHost(parseSshConfig(text), 'b')))).toEqual([
    'Host b\n',
    'Host a\n\nHost b\n',
  ]);
});

it('any value comes back as it was given, or is refused', () => {
  const config = parseSshConfig('Host a\n Tag x # note\n');
  const unit = fc.constantFrom('a', ' ', '\t', '"', "'", '\\', '#', '=', '\n', '\r', '\0');
  fc.assert(
    fc.property(fc.string({ unit, minLength: 1 }), (tag) => {
      const edit = () => setKeyword(config, 'a', 'Tag', tag);
      if (/[\n\r\0]/.test(tag)) expect(codeOf(edit)).toBe('malformed');
      else expect(resolveHost(edit(), 'a', { localUser: 'me', home: '/' }).tag).toBe(tag);
    }),
  );
});

it.each([
  ['ProxyCommand', 'nc\nHost *', 'malformed'],
  ['Port', 'x', 'malformed'],
  ['Host', '*', 'invalid-argument'],
  ['Port 1\nUser', 'x', 'invalid-argument'],
])('refuses %j as %j', (keyword, value, code) => {
  expect(codeOf(() => setKeyword(parseSshConfig('Host a'), 'a', keyword, value))).toBe(code);
});
