import { readFileSync } from 'node:fs';
import { formatCertificate, isCertificate } from '@sshwire/certs';
import { fingerprint, formatPublicKey } from '@sshwire/keys';
import { signMessage } from '@sshwire/sshsig';
import {
  createKrl,
  findKnownHosts,
  findPrincipals,
  formatAllowedSigners,
  formatKnownHosts,
  formatKrl,
  hashKnownHosts,
  isAllowedSigner,
  isRevoked,
  parseAllowedSigners,
  parseKnownHosts,
  parseKrl,
} from '@sshwire/trust';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fixturePath } from '#test/fixtures';
import { issue, lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run, tryRun } from '#test/tools';

const listOf = (items, maxLength) => fc.array(fc.constantFrom(...items), { minLength: 1, maxLength });
const fileOf = (line) => fc.array(line, { minLength: 1, maxLength: 5 }).map((lines) => `${lines.join('\n')}\n`);

describeWith(['ssh-keygen'], 'ssh-keygen agrees', () => {
  it('on 150 generated known_hosts files, through -F', () => {
    const hosts = listOf(
      [
        'a.example',
        'A.Example',
        'b.example',
        '*.example',
        '?.exa*',
        '!a.*',
        '!*:22*',
        '[a.example]:2222',
        '[*]:*',
        '*',
        '192.0.2.1',
        '192.0.2.0/24',
        '',
      ],
      3,
    );
    const marker = fc.constantFrom(
      '',
      '',
      '',
      '  ',
      '@revoked ',
      '@cert-authority ',
      '@revoked\t',
      '@Revoked ',
      '@revoked @revoked ',
      '# ',
    );
    const line = fc
      .tuple(marker, hosts, fc.constantFrom(' ', '\t '))
      .map(([lead, names, gap]) => `${lead}${names.join() || 'x'}${gap}${lineOf('ed25519')}`);
    const address = fc.record({
      host: fc.constantFrom('a.example', 'b.example', '192.0.2.1'),
      port: fc.constantFrom(22, 22, 2222),
    });
    let matches = 0;
    for (const [plain, { host, port }, isHashed] of fc.sample(fc.tuple(fileOf(line), address, fc.boolean()), 150)) {
      const text = isHashed ? formatKnownHosts(hashKnownHosts(parseKnownHosts(plain))) : plain;
      const { stdout } = tryRun('ssh-keygen', [
        '-F',
        port === 22 ? host : `[${host}]:${port}`,
        '-f',
        scratchFile(text),
      ]);
      const theirs = [...stdout.matchAll(/found: line (\d+)/g)].map(([, number]) => Number(number));
      expect(
        findKnownHosts(parseKnownHosts(text), { host, port }).map((entry) => entry.line),
        text,
      ).toEqual(theirs);
      matches += theirs.length;
    }
    expect(matches).toBeGreaterThan(50);
  });

  it('on 40 generated KRLs, through -Q, whoever wrote them', async () => {
    const names = ['ed25519', 'rsa', 'p256', 'p384'];
    const requests = Array.from({ length: 48 }, (_, index) => [
      { serial: BigInt(index), keyId: `id${index % 7}`, publicKey: publicKeyOf(names[index % 3]) },
      index % 5 ? 'ca' : 'p384',
    ]);
    const subjects = [...names.map(publicKeyOf), ...(await Promise.all(requests.map((args) => issue(...args))))];
    const paths = subjects.map((key) =>
      scratchFile(isCertificate(key) ? formatCertificate(key) : formatPublicKey(key)),
    );
    const theirVerdicts = (krl) =>
      tryRun('ssh-keygen', ['-Q', '-f', krl, ...paths])
        .stdout.trim()
        .split('\n')
        .map((line) => line.endsWith('REVOKED'));
    const few = (items) => fc.subarray(items, { maxLength: 1 });
    const range = fc
      .tuple(fc.bigInt(1n, 50n), fc.constantFrom(0n, 0n, 1n, 9n, 2n ** 40n))
      .map(([low, span]) => [low, low + span]);
    const lists = fc.record({
      ca: fc.constantFrom('ca', 'ca', 'any'),
      serials: fc.array(range),
      keyIds: few(['id1', 'id2']),
      keys: few(names),
      sha1: few(names.slice(1)),
      sha256: few(names.slice(2)),
    });
    const sectionTypes = new Set();
    for (const { ca, serials, keyIds, keys, sha1, sha256 } of fc.sample(lists, 40)) {
      const specification = [
        ...serials.map(([low, high]) => `serial: ${low}${high > low ? `-${high}` : ''}`),
        ...keyIds.map((id) => `id: ${id}`),
        ...Object.entries({ key: keys, sha1, sha256 }).flatMap(([kind, listed]) =>
          listed.map((name) => `${kind}: ${lineOf(name)}`),
        ),
      ];
      const theirFile = scratchPath();
      run('ssh-keygen', [
        '-k',
        '-f',
        theirFile,
        '-s',
        ca === 'any' ? 'none' : fixturePath('ca.pub'),
        scratchFile(specification.join('\n')),
      ]);
      const theirs = parseKrl(readFileSync(theirFile));
      const ours = createKrl({
        certificates: [{ authority: ca === 'any' ? ca : publicKeyOf(ca), serials, keyIds }],
        keys: keys.map(publicKeyOf),
        fingerprints: Object.entries({ sha1, sha256 }).flatMap(([hash, listed]) =>
          listed.map((name) => fingerprint(publicKeyOf(name), hash)),
        ),
      });
      const expected = theirVerdicts(theirFile);
      for (const krl of [theirs, ours]) expect(subjects.map((key) => isRevoked(krl, key))).toEqual(expected);
      expect(theirVerdicts(scratchFile(formatKrl(ours)))).toEqual(expected);
      expect(Buffer.from(formatKrl(theirs))).toEqual(readFileSync(theirFile));
      for (const { type } of theirs.sections.flatMap((section) => section.revoked ?? section)) sectionTypes.add(type);
    }
    expect([...sectionTypes].sort()).toEqual([
      'key-ids',
      'keys',
      'serial-bitmap',
      'serial-list',
      'serial-range',
      'sha1',
      'sha256',
    ]);
  });

  it('on 150 generated allowed_signers files, through -Y', async () => {
    const principals = fc.constantFrom(
      'alice',
      'alice',
      'bob,alice',
      '*',
      'a*,bob',
      '*,!alice',
      'Alice',
      '"b c,alice"',
    );
    const options = fc.subarray(['namespaces="git,f*"', 'valid-after="20300101Z"', 'valid-before="20310101Z"']);
    const odd = fc.constantFrom(
      ...Array(12).fill([]),
      ['namespaces="git"'],
      ['no-pty'],
      [''],
      ['valid-before="20290101Z"'],
    );
    const key = fc.constantFrom(
      [[], 'ed25519'],
      [['Cert-Authority'], 'ca'],
      [[], 'ca'],
      [['cert-authority'], 'ed25519'],
    );
    const line = fc
      .tuple(principals, key, options, odd)
      .map(([names, [lead, name], ...more]) => `${names} ${[lead, ...more].flat()} ${lineOf(name)}`);
    const requests = [
      { principals: ['bob', 'alice'], criticalOptions: { x: true } },
      { principals: ['bob'] },
      { role: 'host' },
      { validBefore: new Date('2031-01-01') },
    ];
    const signers = [undefined, undefined, ...(await Promise.all(requests.map((fields) => issue(fields))))];
    const times = fc.constantFrom(
      '2029-12-31T23:59:59Z',
      '2030-01-01T00:00:00Z',
      '2031-01-01T00:00:00Z',
      '2031-01-01T00:00:01Z',
    );
    let accepted = 0;
    for (const [text, certificate, time] of fc.sample(
      fc.tuple(fileOf(line), fc.constantFrom(...signers), times),
      150,
    )) {
      const signature = scratchFile(await signMessage(privateKeyOf('ed25519'), '', { namespace: 'file', certificate }));
      const query = { key: certificate ?? publicKeyOf('ed25519'), now: new Date(time) };
      const ask = (file, ...args) =>
        tryRun('ssh-keygen', [
          '-Y',
          ...args,
          '-f',
          scratchFile(file),
          '-s',
          signature,
          `-Overify-time=${time.replace(/[-:T]/g, '')}`,
        ]);
      const file = parseAllowedSigners(text);
      const isAllowed = isAllowedSigner(file, { ...query, principal: 'alice', namespace: 'file' });
      for (const version of [text, formatAllowedSigners(file.entries)]) {
        expect(isAllowed, version).toBe(ask(version, 'verify', '-n', 'file', '-I', 'alice').status === 0);
      }
      expect(findPrincipals(file, query), text).toEqual(
        ask(text, 'find-principals').stdout.split('\n').filter(Boolean),
      );
      accepted += Number(isAllowed);
    }
    expect(accepted).toBeGreaterThan(15);
  });
});
