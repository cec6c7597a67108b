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
    [() => setKeyword(config, 'a', 'User', 'y z'), '# mine', 'Host a\n\tUser "y z"\n\n# mine'],
    [() => setKeyword(config, 'c', 'port', 3), 'Port 1', 'Port 3'],
    [() => setKeyword(config, 'c', 'identityFile', '~/k'), 'Port 1\n', 'Port 1\n\tIdentityFile ~/k\n'],
    [() => setKeyword(config, 'c', 'LocalForward', ['80', 'h:80']), 'Port 1\n', 'Port 1\n\tLocalForward 80 h:80\n'],
    [() => removeKeyword(config, 'b', 'USER'), '\tuser=x # me\n', 'Host a\n\tuser=x # me\nHost a b\n'],
    [() => removeHost(config, 'a'), 'a b', 'b'],
    [() => removeHost(config, 'c'), 'Host c\n\tPort 1\n', ''],
    [() => renameHost(config, 'c', 'd'), 'Host c\n', 'Host d\n\tHostName c\n'],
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

describe('slips', () => {
  const edited = (text, edit) => formatSshConfig(edit(parseSshConfig(text)));

  it.each([
    ['Host a\n Port 22x\n', (config) => setKeyword(config, 'a', 'Port', 22), 'Host a\n Port 22\n'],
    ['Host a\n User\n', (config) => setKeyword(config, 'a', 'User', 'x'), 'Host a\n User x\n'],
    ['Host a\n User "x\n', (config) => removeKeyword(config, 'a', 'User'), 'Host a\n'],
    ['Host z\nHost a\n User x y\n Port 1 # why\n', (config) => removeHost(config, 'a'), 'Host z\n # why\n'],
    [
      'Host a\n ProxyJump j # office\n',
      (config) => setKeyword(config, 'a', 'ProxyJump', 'k'),
      'Host a\n ProxyJump k # office\n',
    ],
    [
      'Host a   "b"\tc # a\n HostName h\n',
      (config) => renameHost(config, 'a', 'n'),
      'Host n   "b"\tc # a\n HostName h\n',
    ],
    ['Host a   "b"\tc\n', (config) => removeHost(config, 'c'), 'Host a   "b"\n'],
    ['Host *\nHost a.corp\n', (config) => addHost(config, '*.corp'), 'Host *\nHost a.corp\n\nHost *.corp\n'],
  ])('edits %j', (text, edit, expected) => {
    expect(edited(text, edit)).toBe(expected);
  });

  it.each([
    ['Port', '$' + '{PORT}'],
    ['ProxyJump', ['j', 'k']],
    ['ProxyJump', 'a#b'],
    ['ProxyCommand', ['nc', 'a b']],
    ['SendEnv', 'LANG LC_*'],
    ['User', Number.NaN],
    ['IdentityFile', 'k', { apend: true }],
    ['IdentityFile', 'k', true],
  ])('refuses %s %j', (...args) => {
    expect(codeOf(() => setKeyword(parseSshConfig('Host a\n'), 'a', ...args))).toMatch(/malformed|invalid-argument/);
  });

  it('refuses to edit past a mistyped Host', () => {
    expect(codeOf(() => removeHost(parseSshConfig('Host a\nHots b\n User bob\n'), 'a'))).toBe('unsupported');
  });
});
