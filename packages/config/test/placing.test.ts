import {
  addHost,
  addInclude,
  formatSshConfig,
  parseSshConfig,
  renameHost,
  setKeyword,
  setMarkedBlock,
} from '@sshwire/config';
import { describe, expect, it } from 'vitest';
import { errorOf } from '#test/errors';

const edited = (text, edit) => formatSshConfig(edit(parseSshConfig(text)));
const context = (included) => ({ localUser: 'me', home: '/h', files: { '/h/.ssh/x': included } });

it.each([
  [
    'ForwardAgent yes\n',
    (c) => addHost(c, 'web', { ForwardAgent: false }),
    'Host web\n  ForwardAgent no\n\nHost *\nForwardAgent yes\n',
  ],
  ['Port 1\n', (c) => addHost(c, 'web', { User: 'u' }), 'Port 1\n\nHost web\n  User u\n'],
  [
    'Host *\n User root\nHost web\n User old\n',
    (c) => setKeyword(c, 'web', 'User', 'u'),
    'Host web\n User u\n\nHost *\n User root\nHost web\n',
  ],
  [
    'Host web\n ProxyCommand nc\n',
    (c) => setKeyword(c, 'web', 'ProxyJump', 'j'),
    'Host web\n ProxyJump j\n ProxyCommand nc\n',
  ],
  [
    'Include x\nHost web\n',
    (c) => setKeyword(c, 'web', 'Port', 2),
    'Host web\n  Port 2\n\nHost *\nInclude x\nHost web\n',
  ],
  [
    'Include x\nHost web\n',
    (c) => setKeyword(c, 'web', 'Port', 2, { context: context('User u') }),
    'Include x\nHost web\n  Port 2\n',
  ],
  ['Host a\n Port 1\nHost *\n', (c) => setKeyword(c, '*', 'Port', 2), 'Host a\n Port 1\nHost *\n Port 2\n'],
  [
    '\ufeffHost *\r\n Port 1\r\n',
    (c) => addHost(c, 'a', { Port: 2 }),
    '\ufeffHost a\r\n Port 2\r\n\r\nHost *\r\n Port 1\r\n',
  ],
  [
    'Host old\n HostName %h.corp\nHost b\n ProxyJump u@old:2,older # old\n',
    (c) => renameHost(c, 'old', 'n'),
    'Host n\n HostName old.corp\nHost b\n ProxyJump u@n:2,older # old\n',
  ],
  [
    'Host old\n HostName h\nHost b\n ProxyCommand ssh -W %h:%p old\n',
    (c) => renameHost(c, 'old', 'n'),
    'Host n\n HostName h\nHost b\n ProxyCommand ssh -W %h:%p n\n',
  ],
  ['# mine\n\nHost a\n', (c) => addInclude(c, 'my dir/*'), '# mine\n\nInclude "my dir/*"\n\nHost a\n'],
  ['Host a\nInclude x\n', (c) => addInclude(c, 'x'), 'Include x\n\nHost a\nInclude x\n'],
  ['Include ~/.ssh/x\nHost a\n', (c) => addInclude(c, 'x'), 'Include ~/.ssh/x\nHost a\n'],
  ['', (c) => addInclude(c, 'x'), 'Include x\n'],
])('edits %j', (text, edit, expected) => {
  expect(edited(text, edit)).toBe(expected);
});

it.each([
  ['ClearAllForwardings yes\nHost a\n', (c) => setKeyword(c, 'a', 'DynamicForward', 1080), 1],
  ['Host a\nHost *\n ConnectTimeout 5\n', (c) => setKeyword(c, 'a', 'ConnectTimeout', 'none'), 3],
  [
    'Host a\nHost *\n IgnoreUnknown UseKeychain\n UseKeychain yes\n',
    (c) => setKeyword(c, 'a', 'IgnoreUnknown', 'x'),
    3,
  ],
  ['Host *\n User root\nHost a.corp\n User al\nHost *.corp\n', (c) => setKeyword(c, '*.corp', 'User', 'u'), 4],
  ['Host *\n User root\nHost a.corp\n User al\n', (c) => addHost(c, '*.corp', { Port: 2, User: 'u' }), 4],
  ['Host *\nMatch final host a\n ForwardAgent no\n', (c) => setKeyword(c, '*', 'ForwardAgent', true), 3],
  ['Host *\n ProxyCommand nc %h %p\n', (c) => addHost(c, 'a', { ProxyJump: 'none' }), 2],
  ['Host a\nHost *\n SendEnv LC_*\n', (c) => setKeyword(c, 'a', 'SendEnv', '-LC_ALL'), 3],
  ['Host a\n Ciphers -aes128-ctr\n', (c) => setKeyword(c, 'a', 'Ciphers', 'aes256-ctr', { append: true }), 2],
  ['Host a\n ProxyJump b\n', (c) => setKeyword(c, 'a', 'HostName', 'b', { context: context('') }), 2],
  [
    'Include x\nHost a\n',
    (c) => setKeyword(c, 'a', 'DynamicForward', 1080, { context: context('\n\nClearAllForwardings yes') }),
    3,
  ],
  [
    'Host a\n',
    (c) =>
      setKeyword(c, 'a', 'SendEnv', '-LANG', {
        context: { ...context(''), systemConfig: parseSshConfig('\nSendEnv LANG') },
      }),
    2,
  ],
  ['Host a\nHost b\n ProxyJump gw\n', (c) => renameHost(c, 'a', 'gw'), 3],
  ['Host a\nHost b\n ProxyCommand ssh -W %h:%p gw\n', (c) => renameHost(c, 'a', 'gw'), 3],
  ['Host a\nHost b\n ProxyCommand gcloud compute ssh a\n', (c) => renameHost(c, 'a', 'new'), 3],
  ['Host a\nHost b\n ProxyCommand ssh -F other -W %h:%p a\n', (c) => renameHost(c, 'a', 'new'), 3],
  ['Include x\nHost a\n', (c) => renameHost(c, 'a', 'new', { context: context('\n\nProxyCommand nc %n 22') }), 3],
  ['Include %h\nHost a\n', (c) => renameHost(c, 'a', 'new', { context: context('') }), 1],
  ['CanonicalizeHostname yes\nHost a\nHost * !a\n Port 2\n', (c) => renameHost(c, 'a', 'new'), 2],
  ['Host a\n HostName h\nHost * !n*\n', (c) => renameHost(c, 'a', 'new'), 3],
  ['Host a\n ProxyCommand nc %n 22\n', (c) => renameHost(c, 'a', 'new'), 2],
  ['Include x\nHost a\n', (c) => renameHost(c, 'a', 'new', { context: context('\n\nHost b\nProxyJump a') }), 4],
])('names the line that stands in the way in %j', (text, edit, line) => {
  expect(errorOf(() => edited(text, edit))).toMatchObject({ code: 'unsupported', line });
});

it.each([
  'ssh -q HOP nc %h %p',
  'ssh HOP exec nc -q0 %h %p',
  'ssh -l old -W %h:%p me@HOP 2>/dev/null',
  'ssh HOP ssh -W %h:%p old',
  'ssh -W %h:%p "HOP"',
  'ssh -qJHOP:22,x -o ProxyJump=HOP y -W %h:%p',
  '"C:\\Program Files\\OpenSSH\\ssh.exe" -W %h:%p HOP',
  'sshpass -f old ssh -W %h:%p HOP',
  'env A=1 ssh -W %h:%p HOP',
  'sh -c "nc -z %h %p && nc %h %p || ssh -W %h:%p HOP"',
  'nc -x old:1080 %h %p',
  'cloudflared access ssh --hostname old',
])('renames the hop, and nothing else, in ProxyCommand %s', (command) => {
  const text = `Host HOP\n HostName h\nHost b\n ProxyCommand ${command}\n`;
  expect(edited(text.replaceAll('HOP', 'old'), (c) => renameHost(c, 'old', 'new'))).toBe(text.replaceAll('HOP', 'new'));
});

it.each([
  ['HostName', 'fe80::1%eth0', {}],
  ['ControlPath', '%USERPROFILE%/x', {}],
  ['IdentityFile', '/keys/100%', {}],
  ['IdentityAgent', '$' + '{NOPE}/x', { context: context('') }],
])('refuses %s %s, on which ssh would stop', (keyword, value, options) => {
  for (const edit of [
    (c) => setKeyword(c, 'a', keyword, value, options),
    (c) => addHost(c, 'b', { [keyword]: value }, options),
    (c) => setMarkedBlock(c, 'tool', `${keyword} ${value}`, options),
  ])
    expect(errorOf(() => edited('Host a\n', edit)).code).toBe('malformed');
});

it.each(['me@web', 'web,db'])('refuses the alias %s, which matches no host', (alias) => {
  for (const edit of [(c) => addHost(c, alias), (c) => renameHost(c, 'a', alias)])
    expect(errorOf(() => edited('Host a\n', edit)).code).toBe('invalid-argument');
});

describe('a marked block', () => {
  const set = (text, content) => edited(text, (config) => setMarkedBlock(config, 'my tool', content));

  it.each(['', 'Host a\n  Port 1\n', '# mine\nUser u\nHost a\n', 'Host a\r\n'])(
    'comes, changes and goes without a trace in %j',
    (text) => {
      const added = set(text, 'Host vm\n  Port 2\n');
      expect(set(added, 'Host vm\n  Port 2\n')).toBe(added);
      expect(set(added, 'Host vm\n  Port 3')).toBe(added.replace('Port 2', 'Port 3'));
      expect([set(added, null), set(text, null)]).toEqual([text, text]);
    },
  );

  it('neither captures the lines below it, nor falls into the block above', () => {
    expect(set('User u\n', 'Host vm\n')).toBe('# BEGIN my tool\nHost vm\nHost *\n# END my tool\n\nUser u\n');
    expect(set('Host a\n# BEGIN my tool\n# END my tool\nPort 1\n', 'Include x')).toBe(
      'Host a\n# BEGIN my tool\nHost *\nInclude x\nHost a\n# END my tool\nPort 1\n',
    );
  });

  it('is not entered by other edits', () => {
    const text = edited(set('', 'Host b\nHost *\n Port 1'), (config) => addHost(config, 'a', { Port: 2 }));
    expect(set(text, null)).toBe('Host a\n Port 2\n\n');
  });

  it.each([
    ['# BEGIN my tool\nHost mine\n', 'Host a'],
    ['', 'Prot 22'],
    ['', '# END my tool'],
  ])('refuses %j with %j', (text, content) => {
    expect(errorOf(() => set(text, content)).code).toBe('malformed');
  });
});
