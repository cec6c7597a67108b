import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { formatCertificate, issueCertificate, parseCertificate } from '@sshwire/certs';
import { formatPublicKey } from '@sshwire/keys';
import { formatPrivateKey } from '@sshwire/private-keys';
import { expect, it, onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { lineOf, privateKeyOf } from '#test/issuing';
import { scratchPath } from '#test/scratch';
import { cliPath, run, sshwire } from '#test/tools';
import { closePrimesKey, prime, rsaKey } from '#test/weak-keys';

function homeWith(files) {
  const home = dirname(scratchPath());
  const folder = join(home, '.ssh');
  mkdirSync(folder, { mode: 0o700 });
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), [content].flat().join('\n'), { mode: 0o600 });
  const options = { cwd: folder, env: { HOME: home } };
  const audit = (...args) => {
    const { stdout, ...rest } = sshwire(['audit', '--json', ...args, '.'], options);
    const problems = stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    return {
      ...rest,
      problems,
      found: problems.map(({ severity, code, file, line }) => `${severity} ${code} ${file}${line ? `:${line}` : ''}`),
    };
  };
  const mend = ({ fix }) =>
    run('sh', ['-c', `sshwire() { '${process.execPath}' '${cliPath}' "$@"; }; ${fix}`], options);
  return { folder, options, audit, mend };
}

const [ed25519, p256] = [lineOf('ed25519'), lineOf('p256')];
const SOUND = {
  'id_ed25519.pub': ed25519,
  authorized_keys: [
    `from="10.0.0.1",command="a" ${ed25519}`,
    `from="10.0.0.2",command="b" ${ed25519}`,
    `cert-authority ${ed25519}`,
  ],
  known_hosts: [`a ${p256}`, `b ${p256}`, `@revoked * ${lineOf('dsa')}`],
  allowed_signers: '',
  config: ['Host a', 'IdentityFile ~/.ssh/id_ed25519', 'IdentityFile ~/.ssh/%h'],
  'notes.txt': 'Nothing here',
  'tls.pem': fixture('x509.pem'),
};

it('finds nothing in a sound folder, and passes over what is not a file of ours', async () => {
  const { folder, audit, options } = homeWith({
    ...SOUND,
    id_ed25519: await formatPrivateKey(privateKeyOf('ed25519'), { passphrase: 'x', rounds: 16 }),
  });
  const server = createServer().listen(join(folder, 'agent.sock'));
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  run('mkfifo', [join(folder, 'id_rsa')]);
  writeFileSync(join(folder, '../outside.pub'), lineOf('dsa'));
  for (const [name, target] of Object.entries({ self: 'self', here: '.', up: '..', zero: '/dev/zero' }))
    symlinkSync(target, join(folder, name));
  expect(audit('--fail-on', 'low')).toMatchObject({ status: 0, found: [] });
  const inspected = sshwire(['inspect', '--json', '.'], options);
  expect([inspected.status, inspected.stderr]).toEqual([0, '']);
  expect([...new Set(inspected.stdout.match(/(?<="file":")[^"]+/g))]).toEqual([
    'authorized_keys',
    'config',
    'id_ed25519',
    'id_ed25519.pub',
    'known_hosts',
  ]);
});

it('reports each kind of problem, worst first, and changes nothing', async () => {
  const shared = prime(1024);
  const certificate = async (validity) =>
    formatCertificate(
      await issueCertificate(privateKeyOf('ca'), {
        publicKey: privateKeyOf('p384').publicKey,
        role: 'user',
        keyId: 'id',
        principals: ['a'],
        validity,
      }),
    );
  const { folder, audit } = homeWith({
    open: fixture('ed25519'),
    'open.pub': p256,
    'open-cert.pub': await certificate('-2d:-1d'),
    'soon-cert.pub': await certificate('+1d'),
    old: fixture('rsa.pem.locked'),
    'close.pub': formatPublicKey(closePrimesKey()),
    'one.pub': formatPublicKey(rsaKey(shared * prime(1024))),
    'cut.pub': ed25519.slice(0, 50),
    authorized_keys: [
      ed25519,
      `command="backup" ${ed25519}`,
      ed25519,
      `bogus ${p256}`,
      `from="10.0.0.1" ${p256}`,
      p256,
    ],
    known_hosts: [
      `a ${formatPublicKey(rsaKey(shared * prime(1024)))}`,
      `b ${p256}`,
      `b ${p256}`,
      '@revoked * ssh-rsa AAAA',
    ],
    config: ['Host *.example.com', 'IdentityFile ~/.ssh/gone', 'Prot 22'],
  });
  chmodSync(join(folder, 'open'), 0o644);
  symlinkSync('nowhere', join(folder, 'dangling'));
  const contents = () =>
    readdirSync(folder).map((name) => name !== 'dangling' && readFileSync(join(folder, name), 'utf8'));
  const before = contents();
  expect(audit()).toMatchObject({
    status: 1,
    found: [
      'critical close-primes close.pub',
      'critical shared-factor known_hosts:1',
      'critical shared-factor one.pub',
      'high shadowed authorized_keys:2',
      'high shadowed authorized_keys:5',
      'high bad-config config:3',
      'high unreadable cut.pub',
      'high skipped-line known_hosts:4',
      'high open-permissions open',
      'medium skipped-line authorized_keys:4',
      'medium missing-identity config:2',
      'medium weak-derivation old',
      'medium unencrypted open',
      'medium mismatch open-cert.pub',
      'medium expired open-cert.pub',
      'medium mismatch open.pub',
      'low duplicate authorized_keys:3',
      'low unreadable dangling',
      'low duplicate known_hosts:3',
      'low expires-soon soon-cert.pub',
    ],
  });
  expect(contents()).toEqual(before);
});

it('its commands mend what it finds, whatever the file is called', async () => {
  const name = "-it's $(touch x)";
  const request = {
    publicKey: privateKeyOf('ed25519').publicKey,
    role: 'user',
    keyId: '-a b',
    serial: 77n,
    principals: ['a', 'b'],
    extensions: { 'permit-pty': true },
    criticalOptions: { 'force-command': "echo 'x'" },
  };
  const expired = await issueCertificate(privateKeyOf('ca'), { ...request, validity: '-2d:-1d' });
  const { folder, audit, mend } = homeWith({
    [name]: fixture('p256'),
    [`${name}.pub`]: ed25519,
    'c.pub': ed25519,
    'c-cert.pub': formatCertificate(expired),
    authorized_keys: [lineOf('dsa'), p256],
    '../ca': fixture('ca'),
  });
  for (const file of [name, 'authorized_keys']) chmodSync(join(folder, file), 0o666);
  for (const { code, fix } of audit().problems)
    if (code !== 'unencrypted') mend({ fix: fix.replace('CA -V VALIDITY', '../ca -V +52w') });
  expect(audit().found).toEqual([`medium unencrypted ${name}`]);
  const { keyId, principals, criticalOptions, extensions } = expired;
  expect(parseCertificate(readFileSync(join(folder, 'c-cert.pub')))).toMatchObject({
    serial: 77n,
    keyId,
    principals,
    criticalOptions,
    extensions,
  });
});

it('fails from the severity that is asked for, for a blocked key and for a path that is not there', () => {
  const { audit } = homeWith({ key: fixture('ed25519'), '../blocked': ed25519 });
  const statuses = [
    [],
    ['--fail-on', 'medium'],
    ['--blocklist', '../blocked'],
    ['missing'],
    ['--fail-on', 'never', 'missing'],
    ['--fail-on', 'x'],
  ];
  expect(statuses.map((args) => audit(...args).status)).toEqual([0, 1, 1, 1, 0, 2]);
});

it('inspect warns of a weak key, also at the end of a long list', () => {
  const weak = formatPublicKey(closePrimesKey());
  for (const count of [0, 1000]) {
    const { stdout } = sshwire(['inspect', '-'], { input: `${lineOf('rsa')}\n`.repeat(count) + weak });
    expect(stdout.match(/Warning: .*/g)).toEqual([expect.stringContaining('The key is weak. Its two primes')]);
  }
});

it.each([
  ['authorized_keys', [`from="*" ${p256}`, `command="x" ${p256}`], ['high shadowed authorized_keys:2']],
  ['authorized_keys', [`from="10.0.0.1",command="x" ${p256}`, `no-pty ${p256}`], ['high shadowed authorized_keys:1']],
  ['authorized_keys', [`from="10.0.0.1" ${p256}`, `restrict,command="x" ${p256}`], []],
  ['authorized_keys', [`expiry-time="20200101" ${p256}`, p256], ['low expired authorized_keys:1']],
  ['authorized_keys', [`from="10.0.0.1/8" ${p256}`], ['medium skipped-line authorized_keys:1']],
  ['authorized_keys', [`from="!192.0.2.1,10.0.0.0/8" ${p256}`], []],
  ['allowed_signers', [`a namespaces="git" ${p256}`, `a,b ${p256}`], ['high shadowed allowed_signers:1']],
  ['allowed_signers', [`a valid-before="20200101" ${p256}`, `a ${p256}`], ['low expired allowed_signers:1']],
  ['revoked_keys', [lineOf('dsa'), p256], []],
  ['config', ['Include config'], ['high unreadable config']],
  ['config', ['Hots a'], ['high bad-config config:1']],
  ['sshd_config', ['Port 22', 'UsePAM yes', 'PasswordAuthentication no', 'Match User a', 'ForwardX11 no'], []],
])('%#: judges the lines of %s', (name, lines, found) => {
  expect(homeWith({ [name]: lines }).audit().found).toEqual(found);
});

it.each(['config', 'authorized_keys'])('names a private key in %s, and prints none of it', (name) => {
  const secret = String(fixture('rsa.pem'));
  const { problems, found } = homeWith({ [name]: [name === 'config' ? 'Host a' : p256, secret] }).audit();
  expect(found).toContain(`high misplaced-key ${name}:2`);
  for (const line of secret.match(/^\S{44,}$/gm)) expect(JSON.stringify(problems)).not.toContain(line.slice(0, 20));
});

it("reads another account's config with that account's home, and one from a pipe; and takes no README for one", () => {
  const { folder } = homeWith({
    config: ['Include extra', 'IdentityFile ~/.ssh/extra'],
    extra: 'Prot 22',
    '../README': ['Host names are listed below', 'User guides too', 'and more'],
  });
  const { options } = homeWith({});
  const codes = (path, input) => sshwire(['audit', path], { ...options, input }).stdout.match(/\S+ \([a-z-]+\)$/gm);
  expect(codes(dirname(folder))).toEqual([`${folder}/extra:1 (bad-config)`]);
  expect(codes('-', 'Host a\nPort 22\nBogus 1\n')).toEqual([expect.stringContaining(':3 (bad-config)')]);
});
