import { readFileSync } from 'node:fs';
import {
  addKnownHost,
  checkHostKey,
  findKnownHosts,
  formatKnownHosts,
  hashKnownHosts,
  knownKeyTypes,
  parseKnownHosts,
  removeKnownHost,
  verifyHostKey,
} from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { codeOf, verdictOf } from '#test/errors';
import { issue, lineOf, publicKeyOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const key = publicKeyOf('ed25519');
const [ours, other, ca] = ['ed25519', 'rsa', 'ca'].map(lineOf);

describe('a plain key', () => {
  it.each([
    [`x ${ours}\nA.example,b ${ours}`, 22, 'known', 2, 'accepted'],
    [`a.example ${other}\n*.example ${ours}`, 22, 'known', 2, 'accepted'],
    [`a.example ${other}`, 22, 'changed', 1, 'host-key-changed'],
    [`a.example ${lineOf('ed448')}`, 22, 'unknown', undefined, 'untrusted'],
    [`*.example,!a.* ${ours}`, 22, 'unknown', undefined, 'untrusted'],
    [`@cert-authority * ${ours}`, 22, 'unknown', undefined, 'untrusted'],
    [`a.example ${ours}\n@revoked * ${ours}`, 22, 'revoked', 2, 'revoked'],
    [`[a.example]:2222 ${ours}`, 22, 'unknown', undefined, 'untrusted'],
    [`a.example ${ours}`, 2222, 'known', 1, 'accepted'],
    [`a.example ${other}`, 2222, 'unknown', undefined, 'untrusted'],
    [`a.example ${ours}\n[a.example]:2222 ${other}`, 2222, 'changed', 2, 'host-key-changed'],
  ])('%#: gets its status and deciding line', (text, port, status, line, verdict) => {
    const query = { host: 'a.EXAMPLE', port, key };
    const check = checkHostKey(parseKnownHosts(text), query);
    expect([check.status, check.entry?.line]).toEqual([status, line]);
    expect(verdictOf(() => verifyHostKey(parseKnownHosts(text), query))).toBe(verdict);
  });
});

describe('a certificate', () => {
  it.each([
    [`@cert-authority *.example ${ca}`, {}, 'accepted'],
    [`@cert-authority *.other ${ca}`, {}, 'untrusted'],
    [`a.example ${ca}`, {}, 'host-key-changed'],
    [`@cert-authority * ${ca}`, { validBefore: 5n }, 'expired'],
    [`@cert-authority * ${ca}`, { role: 'user' }, 'wrong-role'],
    [`@cert-authority * ${ca}\na.example ${ours}`, { validBefore: 5n }, 'accepted'],
    [`@cert-authority * ${ca}\n@revoked * ${ours}`, {}, 'revoked'],
    [`a.example ${ours}\n@revoked * ${ca}`, {}, 'revoked'],
  ])('%#: gets its verdict', async (text, request, verdict) => {
    const certificate = await issue({ role: 'host', principals: ['a.example'], ...request });
    expect(verdictOf(() => verifyHostKey(parseKnownHosts(text), { host: 'A.example', key: certificate }))).toBe(
      verdict,
    );
  });
});

it("lists a host's key types, without revoked keys and CAs", () => {
  const file = parseKnownHosts(
    `a ${other}\na ${ours}\na ${lineOf('p256')}\n@revoked * ${ours}\n@cert-authority a ${lineOf('p384')}`,
  );
  expect(knownKeyTypes(file, { host: 'a' })).toEqual(['ssh-rsa', 'ecdsa-sha2-nistp256']);
});

describe('editing', () => {
  const text = `# note\r\nold,B\t${other}\nnonsense\n*.w ${other}\n@revoked b ${ours}\nc ${ours}`;
  const file = parseKnownHosts(text);

  it('adds one line, once', () => {
    const added = addKnownHost(parseKnownHosts(`c ${ours}`), { host: 'New', port: 2222, key, comment: key.comment });
    expect(formatKnownHosts(added)).toBe(`c ${ours}\n[new]:2222 ${ours}\n`);
    expect(addKnownHost(added, { host: 'new', port: 2222, key })).toBe(added);
  });

  it.each(['*', 'a,b', 'a b', 'a\nb', '@revoked', '#a', '|1|a', '!a', 'a:22', 'git@a', '[::1]'])(
    'refuses the host %j',
    (host) => {
      expect(codeOf(() => addKnownHost(file, { host, key }))).toBe('malformed');
    },
  );

  it('removes whole lines, and keeps the others byte for byte', () => {
    expect(formatKnownHosts(removeKnownHost(file, { host: 'b' }))).toBe(text.replace(`old,B\t${other}\n`, ''));
  });

  describeWith(['ssh-keygen'], 'against ssh-keygen', () => {
    const clean = `${text.replace('nonsense\n', '').replace('\r', '')}\n`;
    const edited = (args) => {
      const path = scratchFile(clean);
      run('ssh-keygen', [...args, '-f', path]);
      return readFileSync(path, 'utf8');
    };

    it('removes what -R removes', () => {
      for (const host of ['b', 'x.w'])
        expect(formatKnownHosts(removeKnownHost(parseKnownHosts(clean), { host }))).toBe(edited(['-R', host]));
    });

    it('hashes what -H hashes, and each finds the names of the other', () => {
      const [hashedByUs, hashedByThem] = [formatKnownHosts(hashKnownHosts(parseKnownHosts(clean))), edited(['-H'])];
      const withoutSalts = (hashed) => hashed.replace(/^\|1\|\S+/gm, 'HASH');
      expect(withoutSalts(hashedByUs)).toBe(withoutSalts(hashedByThem));
      expect(run('ssh-keygen', ['-F', 'b', '-f', scratchFile(hashedByUs)])).toContain('found: line 3');
      expect(findKnownHosts(parseKnownHosts(hashedByThem), { host: 'B' }).map(({ line }) => line)).toEqual([3, 5]);
    });
  });
});

it('what is revoked for a host is revoked on a port that lists it', () => {
  const file = parseKnownHosts(`@revoked a.example ${lineOf('p256')}\n[a.example]:2222 ${lineOf('p256')}`);
  expect(checkHostKey(file, { host: 'a.example', port: 2222, key: publicKeyOf('p256') }).status).toBe('revoked');
});
