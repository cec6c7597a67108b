import { dirname } from 'node:path';
import { parseCertificate } from '@sshwire/certs';
import { parsePrivateKey } from '@sshwire/private-keys';
import { signMessage } from '@sshwire/sshsig';
import { signGitObject, verifyGitObject } from '@sshwire/sshsig/git';
import { findPrincipals, isAllowedSigner, parseAllowedSigners } from '@sshwire/trust';
import { beforeAll, describe, expect, it } from 'vitest';
import { codeOf, verdictOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run, tryRun } from '#test/tools';

const key = parsePrivateKey(fixture('ed25519'));
const stranger = parsePrivateKey(fixture('p256'));
const ALLOWED = `ann@example.com valid-after="20200101Z",valid-before="20300101Z" ${fixture('ed25519.pub')}`;
const PGP = '-----BEGIN PGP SIGNATURE-----\n\niHUEABYKAB0WIQ==\n=abcd\n-----END PGP SIGNATURE-----\n';

const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
const textOf = (bytes) => Buffer.from(bytes).toString('latin1');
const armourOf = (text, signer = key, namespace = 'git') => signMessage(signer, bytesOf(text), { namespace });
const folded = (name, text) => `${name} ${text.trimEnd().replaceAll('\n', '\n ')}\n`;
const withHeader = (object, header) => object.replace('\n\n', () => `\n${header}\n`);

/** git's own rule. */
const policyOf = (text) => ({
  signers(plain, certificate, { time }) {
    const [allowed, query] = [parseAllowedSigners(text), { key: certificate ?? plain, now: time }];
    return findPrincipals(allowed, query).some((principal) =>
      isAllowedSigner(allowed, { ...query, principal, namespace: 'git' }),
    );
  },
});
const policy = policyOf(ALLOWED);

describeWith(['git', 'ssh-keygen'], 'beside git', () => {
  describe.each(['sha1', 'sha256'])('in a %s repository', (objectFormat) => {
    const folder = dirname(scratchPath());
    const [own, other] = objectFormat === 'sha1' ? ['gpgsig', 'gpgsig-sha256'] : ['gpgsig-sha256', 'gpgsig'];
    const settings = {
      'user.name': 'Ann',
      'user.email': 'ann@example.com',
      'user.signingKey': scratchFile(fixture('ed25519')),
      'gpg.format': 'ssh',
      'gpg.program': 'false',
      'gpg.ssh.allowedSignersFile': scratchFile(ALLOWED),
    };
    const flags = ['-C', folder, ...Object.entries(settings).flatMap((pair) => ['-c', pair.join('=')])];
    const env = { TZ: 'UTC', GIT_COMMITTER_DATE: '1767225600 +0100', GIT_AUTHOR_DATE: '1000000000 +0000' };
    const git = (args, input = '') => run('git', [...flags, ...args], { env, input, encoding: 'latin1' });
    const made = {};

    function gitAccepts(object, more = []) {
      const type = object.startsWith('tree') ? 'commit' : 'tag';
      const id = git(['hash-object', '-w', '--literally', '-t', type, '--stdin'], object).trim();
      return tryRun('git', [...flags, ...more, `verify-${type}`, id], { env }).status === 0;
    }

    beforeAll(() => {
      git(['init', '-q', `--object-format=${objectFormat}`]);
      git(['commit', '-q', '--allow-empty', '-m', 'First']);
      git(['tag', '-m', 'First', 'plain']);
      made.commit = git(['cat-file', 'commit', 'HEAD']);
      made.tag = git(['cat-file', 'tag', 'plain']);
    });

    const signedCommit = async (text = made.commit, ...rest) =>
      withHeader(text, folded(own, await armourOf(text, ...rest)));
    const signedTag = async (text = made.tag, ...rest) => text + (await armourOf(text, ...rest));
    const dated = (text, date) => text.replace('1767225600 +0100', date);

    it('what git signs verifies, with a mergetag and a message that is not UTF-8', () => {
      git(['checkout', '-q', '-b', 'side']);
      git(['-c', 'i18n.commitEncoding=latin1', 'commit', '-qS', '--allow-empty', '-F', '-'], 'caf\xe9\n');
      git(['tag', '-s', '-m', 'Release', 'v1']);
      git(['checkout', '-q', '-']);
      git(['merge', '-qS', '--no-ff', '-m', 'Merge', 'v1']);
      const objects = [
        ['commit', 'side'],
        ['tag', 'v1'],
        ['commit', 'HEAD'],
      ].map((args) => git(['cat-file', ...args]));
      expect(objects[2]).toContain('\nmergetag ');
      const facts = {
        objectFormat,
        identity: { name: 'Ann', email: 'ann@example.com' },
        time: new Date(1767225600_000),
      };
      expect(objects.map((object) => verifyGitObject(bytesOf(object), policy))).toMatchObject([
        { ...facts, type: 'commit', message: 'caf\udce9\n', publicKey: { point: key.publicKey.point } },
        { ...facts, type: 'tag', message: 'Release\n' },
        { ...facts, type: 'commit', message: 'Merge\n' },
      ]);
    });

    it('signing gives the bytes that git gives', async () => {
      const [tree, commit] = ['HEAD^{tree}', 'plain^{commit}'].map((name) => git(['rev-parse', name]).trim());
      git(['tag', '-s', '-m', 'First', 'same', commit]);
      const byGit = [
        git(['cat-file', 'commit', git(['commit-tree', '-S', '-m', 'First', tree]).trim()]),
        git(['cat-file', 'tag', 'same']),
      ];
      const unsigned = [made.commit, made.tag.replace('tag plain', 'tag same')];
      expect(await Promise.all(unsigned.map(async (text) => textOf(await signGitObject(key, bytesOf(text)))))).toEqual(
        byGit,
      );
    });

    it.each([
      ['a commit that is not UTF-8', () => `${made.commit}\xff\xc3\n`],
      ['a commit with no last newline', () => made.commit.trimEnd()],
      ['a commit with no message', () => made.commit.replace(/\n\n.*/s, '')],
      ["a commit with the other hash's signature", () => withHeader(made.commit, folded(other, PGP))],
      ['a tag with no last newline', () => made.tag.trimEnd()],
      ['a tag that ends in a signature of something else', () => made.tag + fixture('ed25519.sig')],
    ])('git accepts our signature on %s, which is then not signed again', async (_, make) => {
      const signed = await signGitObject(key, bytesOf(make()));
      expect(gitAccepts(textOf(signed))).toBe(true);
      await expect(signGitObject(key, signed)).rejects.toMatchObject({ code: 'invalid-argument' });
    });

    it('a certificate signs, and is never matched by a list', async () => {
      const certificate = parseCertificate(fixture('ed25519-cert.pub'));
      const allowed = `* cert-authority ${fixture('ca.pub')}`;
      const signed = await signGitObject(key, made.commit, { certificate });
      expect(gitAccepts(textOf(signed), ['-c', `gpg.ssh.allowedSignersFile=${scratchFile(allowed)}`])).toBe(true);
      expect(verifyGitObject(signed, policyOf(allowed)).signer.keyId).toBe(certificate.keyId);
      expect(codeOf(() => verifyGitObject(signed, { signers: [key.publicKey] }))).toBe('untrusted');
    });

    it.each([
      ['an unsigned commit', 'unsigned', () => made.commit],
      ['an unsigned tag', 'unsigned', () => made.tag],
      [
        "a signature in a commit's message",
        'unsigned',
        async () => made.commit + folded(own, await armourOf(made.commit)),
      ],
      [
        'a signed commit with a block in its message',
        'accepted',
        () => signedCommit(made.commit + folded(own, PGP) + PGP),
      ],
      [
        'a signed tag with a block in its message',
        'accepted',
        () => signedTag(made.tag + PGP + fixture('ed25519.sig')),
      ],
      [
        'a signed mergetag alone',
        'unsigned',
        async () => withHeader(made.commit, folded('mergetag', await signedTag())),
      ],
      [
        "only the other hash's header",
        'unsigned',
        async () => withHeader(made.commit, folded(other, await armourOf(made.commit))),
      ],
      ["the other hash's header too", 'accepted', async () => withHeader(await signedCommit(), folded(other, PGP))],
      [
        'a header that only starts like one',
        'accepted',
        async () => withHeader(await signedCommit(), 'gpgsigx y\n z\n'),
      ],
      ['an added header', 'bad-signature', async () => withHeader(await signedCommit(), 'x y\n')],
      [
        'a good signature, then another',
        'accepted',
        async () => withHeader(await signedCommit(), folded(own, await armourOf('x'))),
      ],
      [
        'another signature, then a good one',
        'bad-signature',
        async () =>
          withHeader(
            withHeader(made.commit, folded(own, await armourOf('x'))),
            folded(own, await armourOf(made.commit)),
          ),
      ],
      ['a changed message', 'bad-signature', async () => `${await signedCommit()}more\n`],
      ['a renamed tag', 'bad-signature', async () => (await signedTag()).replace('tag plain', 'tag v2')],
      ["text after a tag's signature", 'accepted', async () => `${await signedTag()}more\n`],
      ["a block after a tag's signature", 'wrong-kind', async () => (await signedTag()) + PGP],
      ["a tag with the other hash's header", 'accepted', async () => withHeader(await signedTag(), folded(other, PGP))],
      [
        'a tag with both headers',
        'bad-signature',
        async () => withHeader(await signedTag(), folded(own, PGP) + folded(other, PGP)),
      ],
      [
        'a tag with two headers apart',
        'accepted',
        async () => withHeader((await signedTag()).replace('tagger', 'gpgsig a\ntagger'), 'gpgsig-sha256 b\n'),
      ],
      [
        'a tag that signs one of two headers apart',
        'bad-signature',
        async () => withHeader(await signedTag(made.tag.replace('tagger', 'gpgsig a\ntagger')), 'gpgsig-sha256 b\n'),
      ],
      ['a bad parent', 'malformed', () => signedCommit(made.commit.replace('author', 'parent xyz\nauthor'))],
      ['PGP', 'wrong-kind', () => withHeader(made.commit, folded(own, PGP))],
      ['another namespace', 'wrong-namespace', () => signedCommit(made.commit, key, 'file')],
      ['another key', 'untrusted', () => signedTag(made.tag, stranger)],
      ['another committer', 'accepted', () => signedCommit(made.commit.replaceAll('ann@', 'bob@'))],
      ["a date after the key's end", 'untrusted', () => signedCommit(dated(made.commit, '1900000000 +0000'))],
      ["a date before the key's start", 'untrusted', () => signedTag(dated(made.tag, '1500000000 +0000'))],
      ['a date past the year 9999', 'malformed', () => signedCommit(dated(made.commit, '999999999999 +0000'))],
      ['no tagger', 'malformed', () => signedTag(made.tag.replace(/^tagger.*\n/m, ''))],
      ['a space before the armour', 'malformed', async () => (await signedCommit()).replace(`${own} `, `${own}  `)],
      ['armour with no end', 'malformed', async () => (await signedTag()).replace(/-----END.*\n/, '')],
    ])('%s is %s', async (_, verdict, make) => {
      const object = await make();
      expect(verdictOf(() => verifyGitObject(bytesOf(object), policy))).toBe(verdict);
      expect(gitAccepts(object)).toBe(verdict === 'accepted');
    });
  });
});

describe('slips', () => {
  const unsigned = `tree ${'0'.repeat(40)}\ncommitter A <a@b> 0 +0000\n\nText\n`;
  const signers = [key.publicKey];

  it.each([
    ['invalid-argument', undefined],
    ['invalid-argument', {}],
    ['invalid-argument', { signers: async () => true }],
    ['invalid-argument', { signers, krl: {} }],
    ['invalid-argument', { signers, principal: 'a@b' }],
    ['revoked', { signers, isRevoked: () => true }],
  ])('a policy is %s: %j', async (code, given) => {
    const signed = await signGitObject(key, unsigned);
    expect(codeOf(() => verifyGitObject(signed, given))).toBe(code);
  });

  it.each([
    ['invalid-argument', { commit: {} }],
    ['malformed', ''],
    ['malformed', `commit 60\0${unsigned}`],
    ['malformed', unsigned.replaceAll('\n', '\r\n')],
    ['limit-exceeded', unsigned.replace('\n', '\na'.repeat(2000))],
    ['limit-exceeded', new Uint8Array(2 ** 24 + 1)],
  ])('an object is %s (%#)', (code, object) => {
    expect(codeOf(() => verifyGitObject(object, { signers }))).toBe(code);
  });

  it('two committers are refused, as git would show another than it verified', async () => {
    const text = withHeader(unsigned, 'committer B <b@b> 0 +0000\n');
    const signed = withHeader(text, folded('gpgsig', await armourOf(text)));
    expect(codeOf(() => verifyGitObject(signed, { signers }))).toBe('malformed');
  });

  it('a date of 0 is no time, as in git', async () => {
    expect(verifyGitObject(await signGitObject(key, unsigned), { signers }).time).toBeUndefined();
  });
});
