import { mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { formatHostSettings, resolveHost } from '@sshwire/config';
import { loadHostSettings, loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { expect, it } from 'vitest';
import { scratchFile, scratchRoot } from '#test/scratch';
import { describeWith, describeWithOpenSsh10, run, sshwire, tryRun } from '#test/tools';

process.env.WORK = '/srv/work';

/** The lines that a config changes, or 'refused'. Builds of ssh differ in their defaults. */
async function changesBy(text, destination = 'Web') {
  const printers = [
    (file) => tryRun('ssh', ['-G', '-F', file, destination]).stdout,
    async (file) => {
      const { config, context } = await loadSshConfig({ file });
      // ssh takes ~ from /etc/passwd. It only prints the path.
      const settings = attempt(() => resolveHost(config, destination, { ...context, home: userInfo().homedir }));
      return settings instanceof SshwireError ? '' : formatHostSettings(settings);
    },
  ];
  const changes = printers.map(async (print) => {
    const [usual, lines] = [(await print('/dev/null')).split('\n'), (await print(scratchFile(text))).split('\n')];
    return lines.length > 1 ? lines.filter((line) => !usual.includes(line)) : 'refused';
  });
  return Promise.all(changes);
}

async function expectAgreement(text, destination) {
  const [theirs, ours] = await changesBy(text, destination);
  expect(ours).toEqual(theirs);
}

const casesOf = (text) =>
  text
    .trim()
    .split(/\s*[|\n]\s*/)
    .map((config) => config.replaceAll(' ; ', '\n'));

describeWith(['ssh'], 'ssh -G agrees', () => {
  it.each(
    casesOf(`
    ControlPath ~/%C-%L-%l-%i-%u-%d-%n-%h-%k-%p-%r-%% | ControlPath \${WORK}/s | ControlPath \${UNSET} | ControlPath %z | ControlPath none
    IdentityAgent ~/a ; HostKeyAlias K | IdentityAgent $WORK | IdentityAgent $a-b | UserKnownHostsFile ~/k \${WORK}/%k | RemoteCommand echo %u \${WORK} # x
    LocalForward \${WORK}/%h h:1 | LocalForward 1 | LocalForward 0 h:1 | LocalForward :1 h:2 | RemoteForward /a /b | RemoteForward h:0 | DynamicForward a:b:1
    Ciphers aes128-ctr,aes128-ctr,3des-cbc | Ciphers aes* | MACs +hmac-md5 | MACs ^hmac-sha1 | MACs -*-etm*,x | KexAlgorithms x | HostKeyAlgorithms ecdsa-*521*
    Port https | Port 65536 | Port = 2 | Port==2 | "Port" 2 | Port 1 2 | Port | HostName 2001:DB8:0:0::1 | HostName 192.0.2.010 | HostName FE80::1
    AddKeysToAgent confirm 1h | AddKeysToAgent 5m | AddKeysToAgent ask | AddKeysToAgent yes 5 | ControlPersist 0 | ControlPersist 1m | EscapeChar ^A | EscapeChar ab
    RekeyLimit 1.5M 1h | RekeyLimit 5 | RekeyLimit default ; RekeyLimit 1G 60 | Tunnel yes | TunnelDevice 1:any | StreamLocalBindMask 077 ; StreamLocalBindMask 7
    LogLevel debug1 | SyslogFacility local3 | FingerprintHash md5 | RequestTTY yes | ControlMaster yes | PubkeyAuthentication no | VerifyHostKeyDNS ask
    PermitRemoteOpen a:1 [::1]:* | PermitRemoteOpen a | CanonicalDomains A.b. c | ConnectionAttempts 0 | ForwardAgent no ; ForwardAgent /s | ServerAliveInterval none
    ProxyJump Web | ProxyJump web | ProxyJump a,[::1]:2 | ProxyJump ssh://u@h/x | ProxyJump a:0 | ProxyCommand a ; ProxyJump b | SendEnv A B ; SendEnv -A
    Match localuser * ; Port 2 | Match all host a | Match host | Host # none ; Port 2 | IgnoreUnknown x* ; Xy 1 | Xy 1 ; IgnoreUnknown x* | Host other ; StreamLocalBindMask 07
  `),
  )('on %j', (text) => expectAgreement(text));

  it.each(['ssh://u%2Ex@Host:2', 'ssh://h/', 'a@b@c', 'h:22', '0x7f.1', '::FFFF:1.2.3.4'])(
    'on the destination %s',
    async (destination) => {
      const lines = (text) => text.split('\n').filter((line) => /^(?:user|hostname|port) /.test(line));
      const ours = formatHostSettings(await loadHostSettings(destination, { file: 'none' }));
      expect(lines(ours)).toEqual(lines(run('ssh', ['-G', '-F', 'none', destination])));
    },
  );

  it('on a relative Include, which the CLI explains', () => {
    mkdirSync(join(scratchRoot, '.ssh/d'), { recursive: true });
    for (const [name, port] of [
      ['B', 2],
      ['a', 3],
    ])
      writeFileSync(join(scratchRoot, '.ssh/d', name), `Host h\nPort ${port}`, { mode: 0o600 });
    const file = scratchFile('Include d/[A-Ba]');
    expect(run('ssh', ['-G', '-F', file, 'h'])).toContain('\nport 2\n');
    expect(sshwire(['config', 'resolve', '--why', '-F', file, 'h']).stdout).toContain(
      `\nport 2  # ${scratchRoot}/.ssh/d/B:2\n`,
    );
    expect(sshwire(['config', 'list', '-F', file]).stdout).toBe('h\n');
    expect([file, scratchFile('Prot 2')].map((each) => sshwire(['config', 'check', '-F', each]).status)).toEqual([
      0, 1,
    ]);
    expect(JSON.parse(sshwire(['inspect', '--json', file]).stdout)).toMatchObject({
      kind: 'ssh-config',
      includes: ['d/[A-Ba]'],
    });
  });
});

describeWithOpenSsh10('ssh -G of 10.5 agrees', () => {
  it.each(
    casesOf(`
    HostKeyAlgorithms +ssh-rsa* | PubkeyAcceptedAlgorithms ^*mldsa*,ssh-ed25519 | CASignatureAlgorithms -*rsa* | CASignatureAlgorithms *ed25519* | Ciphers +3des-cbc | KexAlgorithms -*
    KexAlgorithms ^mlkem768nistp256-sha256 | HostKeyAlgorithms +ssh-dss | HostKeyAlgorithms ssh-ed25519,,x | HostKeyAlgorithms x* | HostKeyAlgorithms *,!ssh-rsa | Ciphers +
    User %u-\${WORK} | User %r | SetEnv A=%h\${WORK} A=b C= | ProxyJump j ; ControlPath %C%j | VersionAddendum x %h | RevokedHostKeys ~/a %h | RevokedHostKeys none
    IPQoS af21 | IPQoS 8 le | IPQoS 0x10 | IPQoS lowdelay throughput | IPQoS af21 throughput | IPQoS none | IPQoS x | ChannelTimeout session=5m *=1 | ChannelTimeout x
    ObscureKeystrokeTiming interval:30 | ObscureKeystrokeTiming no | WarnWeakCrypto no-pq-kex | RefuseConnection x | Tag t ; Match tagged t ; Port 2 | LogVerbose a b | LogLevel quiet
    Match localnetwork 127.0.0.0/8 ; Port 2 | Match localnetwork x | Match command "" sessiontype shell ; Port 2 | ConnectTimeout 1.5 | ProxyJump none ; ProxyCommand a ; ProxyJump b
    CanonicalizeHostname yes ; Match canonical ; Port 2 | CanonicalizePermittedCNAMEs none | GlobalKnownHostsFile ~/g | UpdateHostKeys ask ; RemoteCommand x | PKCS11Provider /p
    LocalCommand x %T | KnownHostsCommand x %f | SecurityKeyProvider /s | BindAddress ::1 | KbdInteractiveDevices pam | IdentityFile %z | IgnoreUnknown a | XAuthLocation /x
  `),
  )('on %j', (text) => expectAgreement(text));
});
