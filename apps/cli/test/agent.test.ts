import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { startCliAgent, startOpenSshAgent } from '#test/agents';
import { bytesOf, str, toHex } from '#test/bytes';
import { certifyWithSshKeygen } from '#test/certificates';
import { fixture, fixturePath, KEY_NAMES } from '#test/fixtures';
import { createRepository, sshwireProgram } from '#test/git';
import { lineOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, run, sshwire, tryRun } from '#test/tools';

function keyWithCertificate(name, certificate = fixture(`${name}-cert.pub`)) {
  const file = scratchFile(fixture(name));
  writeFileSync(`${file}.pub`, fixture(`${name}.pub`));
  writeFileSync(`${file}-cert.pub`, certificate);
  return file;
}

describeWith(['ssh-add'], 'ssh-add drives our agent', () => {
  it('-L, -T, -d and -D, with every key type and its certificate', async () => {
    const agent = await startCliAgent();
    const files = KEY_NAMES.map((name) => keyWithCertificate(name));
    const listing = (names) => names.map((name) => fixture(`${name}.pub`) + fixture(`${name}-cert.pub`)).join('');
    run('ssh-add', files, agent);
    expect(run('ssh-add', ['-L'], agent)).toBe(listing(KEY_NAMES));
    run('ssh-add', ['-T', ...files.flatMap((file) => [`${file}.pub`, `${file}-cert.pub`])], agent);
    run('ssh-add', ['-d', files[0]], agent);
    expect(run('ssh-add', ['-L'], agent)).toBe(listing(KEY_NAMES.slice(1)));
    run('ssh-add', ['-D'], agent);
    expect(tryRun('ssh-add', ['-L'], agent).stdout).toContain('no identities');
    await agent.stop();
    expect(existsSync(agent.socket)).toBe(false);
  });

  it('-t, -c, -x and -X', async () => {
    const agent = await startCliAgent();
    const typing = (passphrase) => {
      const program = scratchFile(`#!/bin/sh\necho ${passphrase}\n`);
      run('chmod', ['700', program]);
      return { env: { ...agent.env, SSH_ASKPASS: program, SSH_ASKPASS_REQUIRE: 'force' } };
    };
    const listing = () => tryRun('ssh-add', ['-L'], agent).stdout;
    expect(tryRun('ssh-add', ['-c', scratchFile(fixture('p384'))], agent).status).toBe(1);
    run('ssh-add', [scratchFile(fixture('p256'))], agent);
    run('ssh-add', ['-t', '1', scratchFile(fixture('rsa'))], agent);
    await vi.waitUntil(() => listing() === fixture('p256.pub'), { timeout: 30_000, interval: 200 });
    run('ssh-add', ['-x'], typing('secret'));
    expect([listing(), tryRun('ssh-add', ['-X'], typing('wrong')).status]).toEqual([
      expect.stringContaining('no identities'),
      1,
    ]);
    run('ssh-add', ['-X'], typing('secret'));
    expect(listing()).toBe(fixture('p256.pub'));
  });
});

describeWith(['sshd', 'ssh', 'ssh-add'], 'ssh logs in through our agent', () => {
  const sshd = useSshd();

  it('with a key, and with a certificate', async () => {
    const agent = await startCliAgent();
    run('ssh-add', [keyWithCertificate('rsa', certifyWithSshKeygen('ca', lineOf('rsa'), ['-n', user]))], agent);
    const outputs = [{ keys: lineOf('rsa') }, { authorities: lineOf('ca') }, {}].map(
      (files) => sshd.trust(files) ?? sshd.logIn({ agent: agent.socket }).stdout,
    );
    expect(outputs).toEqual(['asked\n', 'asked\n', '']);
  });

  it('with a key from ssh-add -h only to its destination', async () => {
    const agent = await startCliAgent();
    const knownHosts = scratchFile(`ours ${lineOf('p256')}\nanother ${lineOf('p384')}\n`);
    sshd.trust({ keys: lineOf('ed25519') });
    const statuses = ['ours', `${user}@ours`, 'another', 'someone-else@ours'].map((destination) => {
      run('ssh-add', ['-H', knownHosts, '-h', destination, scratchFile(fixture('ed25519'))], agent);
      return sshd.logIn({ agent: agent.socket }).status;
    });
    expect(statuses).toEqual([0, 0, 255, 255]);
  });
});

describeWith(['ssh-agent', 'ssh-add', 'ssh-keygen', 'git'], 'our commands drive a real ssh-agent', () => {
  const unlocking = ['--passphrase-file', fixturePath('passphrase')];

  it('add, list, lock, unlock and remove', async () => {
    const agent = await startOpenSshAgent();
    const command = (...args) => sshwire(['agent', ...args], agent);
    expect(command('add', '-t', '1h', ...unlocking, fixturePath('ed25519.ppk.locked'), fixturePath('rsa')).status).toBe(
      0,
    );
    expect(run('ssh-add', ['-L'], agent)).toBe(['ed25519.pub', 'rsa.pub', 'rsa-cert.pub'].map(fixture).join(''));
    expect([command('list').stdout, command('list', '-L').stdout]).toEqual([
      run('ssh-add', ['-l'], agent),
      run('ssh-add', ['-L'], agent),
    ]);
    expect(
      [command('lock', ...unlocking), command('list'), command('unlock', ...unlocking)].map(({ status }) => status),
    ).toEqual([0, 1, 0]);
    expect(command('remove', fixturePath('rsa')).status).toBe(0);
    expect(run('ssh-add', ['-L'], agent)).toBe(fixture('ed25519.pub'));
    expect([command('remove'), command('remove', '--all'), command('list')].map(({ status }) => status)).toEqual([
      2, 0, 1,
    ]);
  });

  it('sign, cert issue and git sign with a key that only the agent holds', async () => {
    const agent = await startOpenSshAgent();
    const [publicKey, message] = [scratchFile(fixture('ed25519.pub')), scratchFile(fixture('message'))];
    expect(sshwire(['sign', '-f', publicKey, message], agent).stderr).toContain('does not hold');
    run('ssh-add', [scratchFile(fixture('ed25519'))], agent);
    sshwire(['sign', '-f', publicKey, message], agent);
    expect(readFileSync(`${message}.sig`, 'utf8')).toBe(fixture('ed25519.sig'));
    expect(
      sshwire(['-Y', 'sign', '-n', 'file', '-U', '-f', publicKey], { ...agent, input: fixture('message') }).stdout,
    ).toBe(fixture('ed25519.sig'));
    const issued = sshwire(['cert', 'issue', '-s', publicKey, '-I', 'id', '-n', 'me', '-V', '+1h', '-'], {
      ...agent,
      input: fixture('rsa.pub'),
    });
    expect(run('ssh-keygen', ['-L', '-f', '-'], { input: issued.stdout })).toContain(
      fixture('ed25519.fingerprints').split(' ')[1],
    );
    const git = createRepository();
    run(
      'git',
      git(
        { 'gpg.ssh.program': sshwireProgram(), 'user.signingKey': `key::${lineOf('ed25519')}` },
        'commit',
        '-S',
        '--allow-empty',
        '-m',
        'x',
      ),
      agent,
    );
    expect(
      run('git', git({ 'gpg.ssh.allowedSignersFile': scratchFile(`me ${lineOf('ed25519')}`) }, 'log', '--format=%G?')),
    ).toBe('G\n');
  });
});

it.each([bytesOf([22], str('hunter2')), str([22], str('hunter2'))])(
  '%#: inspect explains a captured message without its secret',
  (input) => {
    const { stdout } = sshwire(['inspect', '--as', 'agent-request', '--json', '-'], { input });
    expect(JSON.parse(stdout)).toMatchObject({
      kind: 'agent-message',
      message: 'lock',
      fields: expect.arrayContaining([expect.objectContaining({ path: 'passphrase', hex: null })]),
    });
    expect(stdout).not.toMatch(new RegExp(`hunter2|${toHex(bytesOf('hunter2'))}`));
  },
);
