import { readFileSync, writeFileSync } from 'node:fs';
import { createKrl, formatKrl } from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { certifyWithSshKeygen } from '#test/certificates';
import { fixture, fixturePath } from '#test/fixtures';
import { createRepository, sshwireProgram } from '#test/git';
import { lineOf, publicKeyOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { describeWith, run, sshwire, tryRun } from '#test/tools';

describe('sign and verify', () => {
  const signature = ['-s', fixturePath('ed25519.sig')];
  const byKey = [...signature, '--key', fixturePath('ed25519.pub')];
  const allowed = [
    '-f',
    scratchFile(`bob ${lineOf('rsa')}\nalice namespaces="git" ${lineOf('ed25519')}\ncarol ${lineOf('ed25519')}`),
  ];
  const verify = (args, input = fixture('message')) => sshwire(['verify', ...args, '-'], { input });

  it("sign writes ssh-keygen's signature beside the file, and verify finds it", () => {
    const file = scratchFile(fixture('message'));
    expect(
      sshwire(['sign', '-f', fixturePath('ed25519.ppk.locked'), '--passphrase-file', fixturePath('passphrase'), file])
        .status,
    ).toBe(0);
    expect(readFileSync(`${file}.sig`, 'utf8')).toBe(fixture('ed25519.sig'));
    expect(sshwire(['verify', '--key', fixturePath('ed25519.pub'), file]).status).toBe(0);
    expect(sshwire(['sign', '-f', fixturePath('rsa'), file]).stderr).toContain('--force');
    expect(JSON.parse(sshwire(['inspect', '--json', `${file}.sig`]).stdout)).toMatchObject({
      kind: 'signature',
      namespace: 'file',
    });
  });

  it('verify finds the principal that may sign in the namespace', () => {
    expect(verify([...signature, ...allowed]).stdout).toMatch(
      /^Good "file" signature for carol with ED25519 key SHA256:/,
    );
  });

  it.each([
    [[...signature, '--key', fixturePath('rsa.pub')], /not an accepted signer/],
    [[...signature, ...allowed, '-I', 'alice'], /namespace "file"/],
    [[...signature, ...allowed, '-I', 'bob'], /may not sign as "bob"/],
    [[...byKey, '-n', 'git'], /namespace/],
    [[...byKey, '--krl', fixturePath('ed25519.pub')], /revoked/],
    [[...byKey, '--krl', fixturePath('absent')], /no such file/],
  ])('%#: verify refuses with the reason', (args, reason) => {
    expect(verify(args)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(reason) });
  });

  it('verify needs to be told whom to accept', () => {
    expect(verify(signature).status).toBe(2);
  });

  it('verify blames line endings only when they are the cause, and still fails', () => {
    const withCrlf = fixture('message').replace('\n', '\r\n');
    for (const result of [verify(byKey, withCrlf), sshwire(['verify', ...byKey, scratchFile(withCrlf)])]) {
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('signed with LF') });
    }
    expect(verify(byKey, `${withCrlf}!`).stderr).not.toContain('line endings');
  });
});

describeWith(['git', 'ssh-keygen'], 'as gpg.ssh.program', () => {
  const programs = { 'ssh-keygen': 'ssh-keygen', sshwire: sshwireProgram() };
  const trust = {
    'gpg.ssh.allowedSignersFile': scratchFile(
      [
        `listed@example.com ${lineOf('ed25519')}`,
        `expired@example.com valid-before="20010101" ${lineOf('p256')}`,
        `revoked@example.com ${lineOf('p384')}`,
        `*@example.com cert-authority ${lineOf('ca')}`,
      ].join('\n'),
    ),
    'gpg.ssh.revocationFile': scratchFile(formatKrl(createKrl({ keys: [publicKeyOf('p384')] }))),
  };
  const verdicts = (action) =>
    Object.values(programs).map((program) => action({ ...trust, 'gpg.ssh.program': program }));
  const logOf = (git, commit) =>
    verdicts((settings) => run('git', git(settings, 'log', '-1', '--format=%G?|%GS|%GK', commit)));

  describe.each(Object.keys(programs))('signed through %s', (signer) => {
    function commitWith(keyFile) {
      const git = createRepository();
      const signing = { 'gpg.ssh.program': programs[signer], 'user.signingKey': keyFile };
      run('git', git(signing, 'commit', '-S', '--allow-empty', '-m', 'first'));
      run('git', git(signing, 'tag', '-s', '-m', 'one', 'v1'));
      return git;
    }

    it.each([
      ['a listed', 'ed25519', 'G|listed@example.com|', 0],
      ['an unlisted', 'rsa', 'U||', 1],
      ['an expired', 'p256', 'U||', 1],
      ['a revoked', 'p384', 'B||', 1],
    ])('%s signer gets the same verdict from both', (_, key, expected, tagStatus) => {
      const git = commitWith(scratchFile(fixture(key)));
      const [theirs, ours] = logOf(git, 'HEAD');
      expect([ours, theirs.slice(0, expected.length)]).toEqual([theirs, expected]);
      expect(verdicts((settings) => tryRun('git', git(settings, 'verify-tag', 'v1')).status)).toEqual([
        tagStatus,
        tagStatus,
      ]);
    });

    it('so does a certificate', () => {
      const key = scratchFile(fixture('p521'));
      writeFileSync(`${key}-cert.pub`, certifyWithSshKeygen('ca', lineOf('p521'), ['-n', 'certified@example.com']));
      const [theirs, ours] = logOf(commitWith(`${key}-cert.pub`), 'HEAD');
      expect([ours, theirs.split('SHA256')[0]]).toEqual([theirs, 'G|certified@example.com|']);
    });

    it.each([
      ['message', 'first', 'forged'],
      ['armour', /^gpgsig .*/m, '$&\n Comment: x\n '],
      ['layout', / -----END/, '  -----END'],
    ])('a commit with an altered %s is bad to both', (_, original, forged) => {
      const git = commitWith(scratchFile(fixture('ed25519')));
      const input = run('git', git({}, 'cat-file', 'commit', 'HEAD')).replace(original, forged);
      const altered = run('git', git({}, 'hash-object', '-t', 'commit', '-w', '--stdin'), { input }).trim();
      expect(logOf(git, altered)).toEqual(['B||\n', 'B||\n']);
    });
  });
});
