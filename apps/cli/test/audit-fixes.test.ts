import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatCertificate, issueCertificate, parseCertificate } from '@sshwire/certs';
import { formatPrivateKey, parsePrivateKey } from '@sshwire/private-keys';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { lineOf, privateKeyOf } from '#test/issuing';
import { cliPath, describeWith, run, tryRun } from '#test/tools';

const NOBODY = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
const SHELLS = { bash: ['--norc', '-ic'], zsh: ['-fic'], fish: ['--no-config', '-c'] };
const isCommand = (fix) => /^[a-z]/.test(fix);

/** A folder that an unprivileged user owns, with its own copy of the command, and a program that only its PATH has. */
function playground(files) {
  const base = fs.mkdtempSync(join(tmpdir(), 'sshwire-fixes-'));
  onTestFinished(() => fs.rmSync(base, { recursive: true }));
  const [bin, cwd] = ['bin', 'keys'].map((name) => join(base, name));
  for (const folder of [bin, cwd]) fs.mkdirSync(folder);
  fs.copyFileSync(cliPath, join(bin, 'main.mjs'));
  fs.copyFileSync(process.execPath, join(bin, 'node'), fs.constants.COPYFILE_FICLONE);
  const script = `#!/bin/sh
    case $1 in passphrase) set -- "$@" --new-passphrase-file ../secret;; esac
    case $1 in passphrase | convert | public) set -- "$@" --passphrase-file ../secret;; generate) set -- "$@" --no-passphrase;; esac
    exec ${bin}/node ${bin}/main.mjs "$@"`;
  for (const name of ['sshwire', 'bystander']) fs.writeFileSync(join(bin, name), script, { mode: 0o755 });
  for (const [name, content] of Object.entries({ '../secret': 'correct horse', '../ca': fixture('ca'), ...files }))
    fs.writeFileSync(join(cwd, name), content, { mode: 0o600 });
  if (NOBODY.uid) run('chown', ['-R', `${NOBODY.uid}:${NOBODY.gid}`, base]);
  const options = { ...NOBODY, cwd, env: { HOME: base, PATH: `${bin}:/usr/bin:/bin` } };
  return {
    cwd,
    bin,
    audit: () =>
      tryRun(join(bin, 'sshwire'), ['audit', '--json', '.'], options)
        .stdout.split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    paste: (shell, fix) => tryRun(shell, [...SHELLS[shell], fix.replace('CA -V VALIDITY', '../ca -V +52w')], options),
  };
}

const expired = async (request = {}) =>
  formatCertificate(
    await issueCertificate(privateKeyOf('ca'), {
      publicKey: privateKeyOf('p384').publicKey,
      role: 'user',
      keyId: 'id',
      principals: ['a'],
      validity: '-2d:-1d',
      ...request,
    }),
  );

describeWith(Object.keys(SHELLS), 'the fixes of audit', () => {
  describe.each(Object.keys(SHELLS))('in %s', (shell) => {
    it('touch the named file alone, whatever it is called', () => {
      const quotable = ['=bystander', '-R', "it's ''$(touch MARK) `touch MARK`", '~ *{a,b} !! #', '%self', 'clé'];
      const unquotable = ["a\\'; touch MARK; #", 'two\nlines', 'right\u202eleft'];
      const names = [...quotable, ...unquotable];
      const { cwd, bin, audit, paste } = playground(
        Object.fromEntries(names.map((name) => [name, fixture('ed25519')])),
      );
      for (const name of names) fs.chmodSync(join(cwd, name), 0o644);
      const open = () => audit().filter(({ code }) => code === 'open-permissions');
      for (const { fix } of open()) expect(paste(shell, fix).status === 0, fix).toBe(isCommand(fix));
      expect(open().map(({ file }) => file)).toEqual(unquotable.toSorted());
      expect([fs.readdirSync(cwd).sort(), fs.statSync(join(bin, 'bystander')).mode & 0o777]).toEqual([
        names.sort(),
        0o755,
      ]);
    });

    it('run, and mend each kind of problem', async () => {
      const ed448 = parsePrivateKey(fixture('ed448.ppk'));
      const cheap = { passphrase: 'correct horse', format: 'ppk3', kdf: { parameters: { memory: 8192, passes: 1 } } };
      const criticalOptions = { 'force-command': `echo '=x' "$HOME" !y` };
      const { cwd, audit, paste } = playground({
        "=a b's": fixture('p256'),
        "=a b's.pub": lineOf('ed25519'),
        "=a b's-cert.pub": await expired({ validity: '+52w' }),
        old: fixture('rsa.pem.locked'),
        plain: fixture('rsa.pem'),
        ed448: await formatPrivateKey(ed448, cheap),
        'c.pub': lineOf('p384'),
        'c-cert.pub': await expired({ criticalOptions, keyId: '=id' }),
        'weak.pub': lineOf('dsa'),
        authorized_keys: `${lineOf('dsa')}\n${lineOf('p256')}\n`,
      });
      fs.chmodSync(join(cwd, 'authorized_keys'), 0o666);
      for (const { fix } of audit()) expect(paste(shell, fix), fix).toMatchObject({ status: 0 });
      for (const replaced of ['old', 'plain', 'ed448', 'weak.pub', 'weak_new', "=a b's-cert.pub.old"])
        fs.rmSync(join(cwd, replaced));
      expect(audit()).toEqual([]);
      expect(parseCertificate(fs.readFileSync(join(cwd, 'c-cert.pub')))).toMatchObject({
        keyId: '=id',
        criticalOptions: [{ value: criticalOptions['force-command'] }],
      });
    });
  });

  it.each([
    ["another person's key beside it", 'ed25519', {}],
    ['a command of two lines', 'p384', { criticalOptions: { 'force-command': 'a\nb' } }],
    ['a comma in a principal', 'p384', { principals: ['a,root'] }],
  ])('are words for a certificate with %s', async (_, beside, request) => {
    const { audit } = playground({ 'c.pub': lineOf(beside), 'c-cert.pub': await expired(request) });
    expect(audit()).toMatchObject([{ code: 'expired', fix: expect.stringMatching(/^Have the CA/) }]);
  });
});
