import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { addIdentity } from '@sshwire/agent';
import { formatCertificate } from '@sshwire/certs';
import { isValidSignature } from '@sshwire/keys';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clientOf, serveHere, startCliAgent, startOpenSshAgent } from '#test/agents';
import { createAuthenticator } from '#test/authenticator';
import { bytesOf, str } from '#test/bytes';
import { fixture, fixturePath } from '#test/fixtures';
import { issue, lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { openSshFile } from '#test/key-files';
import { scratchFile, scratchPath } from '#test/scratch';
import { useSshd } from '#test/sshd';
import { cliPath, describeWith, run, sshwire, tryRun } from '#test/tools';

const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000);

describe('agent add sends', () => {
  /** What an agent that takes anything is asked to add. */
  async function requestsFor(file, flags = [], env = {}) {
    const requests = [];
    const enforcedConstraints = ['lifetime', 'sk-provider'];
    const { socket } = await serveHere({
      list: () => [],
      sign() {},
      enforcedConstraints,
      add: (request) => void requests.push(request.constraints),
    });
    await promisify(execFile)(process.execPath, [cliPath, 'agent', 'add', '--socket', socket, ...flags, file], {
      env: { ...process.env, ...env },
    });
    return requests;
  }
  async function certifiedKey(validBefore) {
    const file = scratchFile(fixture('ed25519'));
    writeFileSync(`${file}-cert.pub`, formatCertificate(await issue({ validBefore })));
    return file;
  }

  it("a security key's provider", async () => {
    const { blob } = createAuthenticator('ed25519');
    const file = scratchFile(openSshFile(blob, bytesOf(blob, [1], str('handle'), str())));
    expect(await requestsFor(file)).toEqual([[{ type: 'sk-provider', path: 'internal' }]]);
    expect(await requestsFor(file, [], { SSH_SK_PROVIDER: '/x.so' })).toEqual([
      [{ type: 'sk-provider', path: '/x.so' }],
    ]);
  });

  it('a certificate with a lifetime, unless it is long expired', async () => {
    const [plain, [{ seconds }]] = await requestsFor(await certifiedKey(inSeconds(3600)), ['-t', '0']);
    expect([plain, Math.round(seconds / 100)]).toEqual([[], 39]);
    expect(await requestsFor(await certifiedKey(inSeconds(3600)), ['-t', '60'])).toEqual(
      Array(2).fill([{ type: 'lifetime', seconds: 60 }]),
    );
    expect(await requestsFor(await certifiedKey(inSeconds(-400)))).toEqual([[]]);
    expect(await requestsFor(await certifiedKey(inSeconds(-400)), ['-N'])).toEqual([[], []]);
  });
});

describeWith(['ssh-add'], 'agent serve', () => {
  it('drops its keys on SIGUSR1, and goes on', async () => {
    const agent = await startCliAgent();
    const client = await clientOf(agent);
    await client.add(privateKeyOf('ed25519'));
    agent.child.kill('SIGUSR1');
    await expect.poll(() => client.list()).toEqual([]);
  });

  it.each([
    ['exit 0', true],
    ['echo YES', true],
    ['echo no', false],
    ['exit 1', false],
  ])('asks SSH_ASKPASS, which does %j', async (answer, isAllowed) => {
    const askpass = scratchFile(`#!/bin/sh\necho "$SSH_ASKPASS_PROMPT $1" > "$0.asked"\n${answer}\n`);
    chmodSync(askpass, 0o700);
    const agent = await startCliAgent({ SSH_ASKPASS: askpass });
    run('ssh-add', ['-c', scratchFile(fixture('ed25519'))], agent);
    expect(tryRun('ssh-add', ['-T', fixturePath('ed25519.pub')], agent).status === 0).toBe(isAllowed);
    expect(readFileSync(`${askpass}.asked`, 'utf8')).toMatch(
      /^confirm Allow use of key ed25519@example.com\?\nKey fingerprint SHA256:/,
    );
  });
});

it('no command opens the debugger on SIGUSR1', async () => {
  const child = spawn(process.execPath, [
    '--inspect-port=127.0.0.1:0',
    cliPath,
    'fingerprint',
    fixturePath('rsa.pub'),
    '-',
  ]);
  const errors = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.kill('SIGUSR1');
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.stdin.end(fixture('rsa.pub'));
  expect([(await once(child, 'exit'))[0], await errors]).toEqual([0, []]);
});

describeWith(['ssh-agent', 'sshd'], 'with a real ssh-agent', () => {
  const sshd = useSshd();

  it('an encrypted PEM key that it holds needs no passphrase', async () => {
    const agent = await startOpenSshAgent();
    await (await clientOf(agent)).add(privateKeyOf('rsa'));
    const file = scratchFile(fixture('rsa.pem.locked'));
    writeFileSync(`${file}.pub`, fixture('rsa.pub'));
    for (const command of [
      ['sign', '-f', file, '-'],
      ['-Y', 'sign', '-n', 'file', '-f', file],
    ])
      expect(sshwire(command, { ...agent, input: fixture('message') }).stdout).toBe(fixture('rsa.sig'));
    expect(sshwire(['agent', 'remove', file], agent).status).toBe(0);
  });

  it.each([
    ['p256', 0],
    ['p384', 255],
  ])('a key for the destination with the host key %s gives ssh status %i', async (hostKey, status) => {
    const agent = await startOpenSshAgent();
    const hosts = scratchFile(`target ${lineOf(hostKey)}\n`);
    const add = (destination) =>
      sshwire(['agent', 'add', '-H', hosts, '--destination', destination, fixturePath('ed25519')], agent);
    expect(add('elsewhere')).toMatchObject({ status: 1, stderr: expect.stringContaining('no key is known') });
    expect(add('target').status).toBe(0);
    sshd.trust({ keys: lineOf('ed25519') });
    expect(sshd.logIn({ agent: agent.socket }).status).toBe(status);
  });
});

async function expectToSignWith(client, names) {
  for (const name of names) {
    await client.add(privateKeyOf(name));
    expect(isValidSignature(publicKeyOf(name), bytesOf('x'), await client.sign(publicKeyOf(name), bytesOf('x')))).toBe(
      true,
    );
  }
}

describeWith(['pageant'], 'Pageant', () => {
  it('signs, names its extensions, and takes the certificate of a key that it holds', async () => {
    const link = scratchPath('agent');
    // It ends with the command that it runs, and that ends with its input.
    const child = spawn('pageant', ['--symlink', link, '--exec', 'cat'], { stdio: ['pipe', 'ignore', 'ignore'] });
    onTestFinished(() => void child.stdin.end());
    await expect.poll(() => existsSync(link), { timeout: 30_000 }).toBe(true);
    const client = await clientOf({ socket: link });
    await expectToSignWith(client, ['ed25519', 'rsa', 'p256']);
    expect(await client.queryExtensions()).toContain('list-extended@putty.projects.tartarus.org');
    const outcomes = await addIdentity(client, privateKeyOf('ed25519').with({ certificate: await issue() }));
    expect(outcomes.map(({ error }) => error?.code)).toEqual(['agent-refused', undefined]);
  });
});

describeWith(['gpg-agent'], 'gpg-agent', () => {
  it('signs', async () => {
    // It asks for a passphrase to store each key under. This pinentry gives one.
    const pinentry = scratchFile(
      '#!/bin/sh\necho OK\nwhile read -r line; do case $line in GETPIN*) echo "D secret";; esac; echo OK; done\n',
    );
    chmodSync(pinentry, 0o700);
    const home = dirname(pinentry);
    const options = [
      '--homedir',
      home,
      '--enable-ssh-support',
      '--disable-scdaemon',
      '--pinentry-program',
      pinentry,
      '--s2k-count',
      '65536',
    ];
    const child = spawn('gpg-agent', [...options, '--daemon', 'sh', '-c', 'echo "$SSH_AUTH_SOCK"; cat'], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    onTestFinished(() => {
      tryRun('gpg-connect-agent', ['--homedir', home, '--no-autostart', 'killagent', '/bye']);
      child.stdin.end();
    });
    const client = await clientOf({ socket: String(await once(child.stdout, 'data')).trim() });
    await expectToSignWith(client, ['ed25519', 'rsa', 'p256']);
    expect([(await client.list()).length, await client.queryExtensions()]).toEqual([3, []]);
  });
});
