import { appendFileSync, readFileSync } from 'node:fs';
import { fingerprint } from '@sshwire/keys';
import { expect, it, vi } from 'vitest';
import { lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';
import { useSshd } from '#test/sshd';
import { describeWith, run } from '#test/tools';
import { configFor, failureOf, keyFile, knownAt, visit } from './support.js';

describeWith(['sshd', 'ssh-keygen'], 'checking a real sshd', () => {
  const sshd = useSshd({ lines: [`HostKey ${keyFile('ed25519')}`, `HostKey ${keyFile('rsa')}`] });
  function enter(lines, known, options) {
    sshd.trust({ keys: lineOf('p384') });
    return visit(configFor(sshd.port, lines, known), { signers: [privateKeyOf('p384')], ...options }, '');
  }
  const verdict = (...args) =>
    enter(...args).then(
      () => 'in',
      ({ code }) => code,
    );

  it.each(['ed25519', 'p256', 'rsa'])(
    'asks first for the known %s key, also where it is hashed or has no port',
    async (name) => {
      const hashed = scratchFile(knownAt(sshd.port, name));
      run('ssh-keygen', ['-H', '-f', hashed]);
      expect(await verdict([], readFileSync(hashed))).toBe('in');
      expect(await verdict([], `127.0.0.1 ${lineOf(name)}`)).toBe('in');
      expect(await verdict(['HostKeyAlias other'], `other ${lineOf(name)}`)).toBe('in');
    },
  );

  it.each([
    ['untrusted', [], () => ''],
    ['untrusted', ['HostKeyAlias other'], (port) => knownAt(port)],
    ['untrusted', ['StrictHostKeyChecking yes'], () => '', { confirmHost: () => true }],
    ['untrusted', ['StrictHostKeyChecking no'], () => '', { confirmHost: () => false }],
    ['untrusted', ['BatchMode yes'], () => '', { confirmHost: () => true }],
    ['untrusted', [], () => '', { confirmHost: () => 'no' }],
    ['host-key-changed', ['StrictHostKeyChecking no'], (port) => knownAt(port, 'ca'), { confirmHost: () => true }],
    [
      'revoked',
      [],
      (port) =>
        `${knownAt(port)}@revoked * ${lineOf('p256')}\n${knownAt(port)}`.replaceAll(lineOf('p256'), lineOf('ed25519')),
    ],
    ['revoked', [`RevokedHostKeys ${scratchFile(lineOf('p256'))}`], (port) => knownAt(port)],
    ['revoked', ['StrictHostKeyChecking no', `RevokedHostKeys ${scratchFile(lineOf('ed25519'))}`], () => ''],
    ['unavailable', [`RevokedHostKeys ${scratchPath()}`], (port) => knownAt(port)],
    ['weak-algorithm', ['RequiredRSASize 8192'], (port) => knownAt(port, 'rsa')],
    ['unsupported', ['KexAlgorithms mlkem768x25519-sha256'], (port) => knownAt(port)],
    ['unsupported', ['Ciphers aes128-cbc'], (port) => knownAt(port)],
    ['in', ['Ciphers aes256-ctr', 'MACs hmac-sha2-512', 'Compression yes'], (port) => knownAt(port)],
    ['in', ['StrictHostKeyChecking no', 'UserKnownHostsFile /dev/null'], () => ''],
    ['in', ['NoHostAuthenticationForLocalhost yes'], () => ''],
  ])('%s with %j (%#)', async (expected, lines, known, options) => {
    expect(await verdict(lines, known(sshd.port), options)).toBe(expected);
  });

  it('names the file and line of a changed key', async () => {
    const [first, second] = [scratchFile('# one\n# two'), scratchFile(`\n${knownAt(sshd.port, 'ca')}`)];
    const { message, line } = await failureOf(enter([`UserKnownHostsFile ${first} ${second}`]));
    expect([message.startsWith(second), line]).toEqual([true, 2]);
  });

  it('says that it cannot use a @cert-authority line', async () => {
    expect((await failureOf(enter([], `@cert-authority * ${lineOf('ca')}`))).message).toContain('@cert-authority');
  });

  it('records a confirmed key once, beside a line that is added meanwhile', async () => {
    const file = scratchFile('');
    const confirmHost = vi.fn(async () => {
      appendFileSync(file, `other ${lineOf('ca')}`);
      return true;
    });
    for (const _ of [1, 2]) await enter([`UserKnownHostsFile ${file}`, 'HashKnownHosts yes'], '', { confirmHost });
    expect(confirmHost.mock.calls).toMatchObject([
      [{ port: sshd.port, fingerprint: fingerprint(publicKeyOf('ed25519')) }],
    ]);
    expect(readFileSync(file, 'utf8')).toMatch(/^other .*\n\|1\|.*\n$/);
    expect(run('ssh-keygen', ['-F', `[127.0.0.1]:${sshd.port}`, '-f', file])).toContain(
      lineOf('ed25519').split(' ')[1],
    );
  });

  it('records one line for connections side by side, in a folder that it makes', async () => {
    const file = `${scratchPath()}/known_hosts`;
    await Promise.all([1, 2, 3].map(() => enter([`UserKnownHostsFile ${file}`, 'StrictHostKeyChecking accept-new'])));
    expect(readFileSync(file, 'utf8').split('\n')).toHaveLength(2);
  });

  it('refuses a key that changed while the user was asked', async () => {
    const file = scratchFile('');
    const confirmHost = () => !appendFileSync(file, knownAt(sshd.port, 'ca'));
    expect(await verdict([`UserKnownHostsFile ${file}`], '', { confirmHost })).toBe('host-key-changed');
  });
});
