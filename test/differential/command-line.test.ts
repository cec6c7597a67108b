import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseCertificate } from '@sshwire/certs';
import { isRevoked, parseKrl } from '@sshwire/trust';
import { expect, it } from 'vitest';
import { fixture } from '#test/fixtures';
import { issue, lineOf, publicKeyOf } from '#test/issuing';
import { scratchPath } from '#test/scratch';
import { describeWith, sshwire, tryRun } from '#test/tools';

const FILES = {
  ...Object.fromEntries(
    [
      'ed25519',
      'ed25519.locked',
      'ed25519.sig',
      'ed25519-cert.pub',
      'rsa',
      'rsa.pub',
      'p256.pub',
      'ca',
      'ca.pub',
      'message',
    ].map((name) => [name, fixture(name)]),
  ),
  other: 'other\n',
  'other.sig': 'old',
  'ed25519.pub': fixture('ed25519.pub'),
  signers: `a@x,b@y ${lineOf('ed25519')}\n*@x,!c@x ${lineOf('rsa')}\n`,
  spec: `# lost\nserial: 3\nSerial:0x10-021 # two\nid: stolen one\nkey: ${lineOf('rsa')}\nsha1: ${lineOf('p256')}\nsha256: ${lineOf('p384')}\nhash: ${fixture('p521.fingerprints').split(' ')[1]}\n`,
};

/** Runs a command in a new folder of files, and gives what it did. */
function outcomeOf(runner, command, input = fixture('message')) {
  const cwd = dirname(scratchPath());
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text, { mode: 0o600 });
  const { status, stdout, stderr } = runner(
    command.split(' ').map((word) => word.replaceAll('_', ' ')),
    { cwd, input },
  );
  const read = (name) => readFileSync(join(cwd, name));
  const written = readdirSync(cwd).flatMap((name) => (String(read(name)) === FILES[name] ? [] : [[name, read(name)]]));
  return { isDone: status === 0, stdout, stderr: stderr.replaceAll('\r', ''), written: Object.fromEntries(written) };
}
const theirs = (...args) => outcomeOf((words, options) => tryRun('ssh-keygen', words, options), ...args);
const ours = (...args) => outcomeOf(sshwire, ...args);

describeWith(['ssh-keygen'], 'side by side with ssh-keygen', () => {
  const verify = '-Y verify -f signers -n file -s ed25519.sig';

  it.each([
    ['-Y sign -f ed25519 -n file message signers'],
    ['-q -Y sign -f rsa -n file message'],
    ['-qY sign -f ed25519 -n file -O HashAlg=sha256 -'],
    ['-Y sign -f ed25519.locked -P correct_horse -n other -n file'],
    ['-Y sign -f ed25519-cert.pub -n file'],
    ['-Y sign -f ed25519 -n file other', 'y\n'],
  ])('%s', (command, input) => {
    expect(ours(command, input)).toEqual({ ...theirs(command, input), isDone: true });
  });

  it.each([
    `${verify} -I a@x`,
    `${verify} -I z`,
    `-v -v ${verify} -I b@y -O print-pubkey -vv`,
    `-q ${verify} -I a@x -Oprint-pubkey`,
    `-q ${verify} -I z`,
    `${verify} -I a@x -r ed25519.pub`,
    `${verify} -I a@x -r rsa.pub -O verify-time=20300101Z`,
    '-Y check-novalidate -n file -s ed25519.sig -O print-pubkey',
    '-Y check-novalidate -n git -s ed25519.sig',
    '-Y find-principals -f signers -s ed25519.sig',
    '-Y match-principals -f signers -I a@x',
    '-Y match-principals -f signers -I c@x',
    '-Y sign -f ed25519 -n file message -',
  ])('%s', (command) => {
    const { isDone, stdout } = theirs(command);
    expect(ours(command)).toMatchObject({ isDone, ...(command.includes('-Y sign') || { stdout }) });
  });

  it.each(['rsa.pub', 'p256.pub', 'ed25519'])('sshfp of %s', (file) => {
    expect(ours(`sshfp h.example ${file}`).stdout).toBe(theirs(`-r h.example -f ${file}`).stdout);
  });

  it.each([
    '-O NO-PTY -O no-x11-forwarding -O permit-pty',
    '-O extension:a=b -O Extension:a=c -O critical:z= -O clear',
    '-O Force-Command=ls_-l -O verify-required -O no-touch-required -O source-address=::1,10.0.0.0/8',
    '-O verify-required -O clear -O permit-user-rc',
    '-h -O extension:a',
    '-z +5',
    '-z 5',
  ])('cert issue %s, for two keys', (flags) => {
    const command = `-s ca -I id -n a,b -V 20300101:0x7fffffff ${flags} rsa.pub p256.pub`;
    const fieldsOf = ({ written }) =>
      ['rsa-cert.pub', 'p256-cert.pub'].map((name) => {
        const { serial, role, validAfter, validBefore, criticalOptions, extensions } = parseCertificate(written[name]);
        return { serial, role, validAfter, validBefore, criticalOptions, extensions };
      });
    expect(fieldsOf(ours(`cert issue ${command}`))).toEqual(fieldsOf(theirs(command)));
  });

  it('krl create from a specification', async () => {
    const requests = [...[2n, 3n, 16n, 17n, 18n].map((serial) => ({ serial })), { keyId: 'stolen one' }];
    const subjects = [
      ...(await Promise.all(requests.map((request) => issue(request)))),
      ...['rsa', 'p256', 'p384', 'p521', 'ca'].map(publicKeyOf),
    ];
    const verdictsOf = ({ written }) =>
      subjects.map((subject) => Number(isRevoked(parseKrl(written.krl), subject))).join('');
    expect([ours('krl create -o krl -s ca.pub spec'), theirs('-k -f krl -s ca.pub spec')].map(verdictsOf)).toEqual(
      Array(2).fill('01110111110'),
    );
    expect(ours('krl create -o krl spec')).toMatchObject({
      isDone: false,
      stderr: expect.stringMatching(/needs the CA.*line 2/),
      written: {},
    });
  });
});
