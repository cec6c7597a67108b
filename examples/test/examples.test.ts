import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fixture, fixturePath } from '#test/fixtures';
import { lineOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, repository, tryRun } from '#test/tools';

const runExample = (name, args, env) =>
  tryRun(process.execPath, [join(repository, `examples/dist/${name}.js`), ...args], { env });

describeWith(['sshd', 'ssh'], 'the examples, against a real sshd', () => {
  const sshd = useSshd();

  it('the certificate authority lets a listed person in, and refuses another', () => {
    const request = (person) =>
      runExample('certificate-authority', [fixturePath('ed25519.locked'), person, fixturePath('p384.pub')], {
        CA_PASSPHRASE: 'correct horse',
      });
    sshd.trust({ keys: `cert-authority,principals="deploy" ${lineOf('ed25519')}` });
    expect(sshd.logIn({ key: 'p384', certificate: request('alice@example.com').stdout }).stdout).toBe('asked\n');
    expect(request('nobody@example.com')).toMatchObject({ status: 1, stdout: '' });
  });

  it('the ssh2 client logs in with an encrypted PPK v3 key, but only to the known host', () => {
    sshd.trust({ keys: lineOf('ed25519') });
    const connect = (hostKey) => {
      const knownHosts = scratchFile(`[127.0.0.1]:${sshd.port} ${lineOf(hostKey)}`);
      const lines = [
        'HostName 127.0.0.1',
        `Port ${sshd.port}`,
        `UserKnownHostsFile ${knownHosts}`,
        `IdentityFile ${scratchFile(fixture('ed25519.ppk.locked'))}`,
      ];
      return runExample('ssh2-client', [scratchFile(lines.join('\n')), `${user}@prod`, 'echo hello'], {
        KEY_PASSPHRASE: 'correct horse',
      });
    };
    expect(connect('p256')).toMatchObject({ status: 0, stdout: 'hello\n' });
    expect(connect('rsa')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('is not the known one'),
    });
  });
});
