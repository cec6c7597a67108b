import { parseCertificate, parseCertificateLine } from '@sshwire/certs';
import { fingerprint, matchesFingerprint, parsePublicKey, parsePublicKeyLine } from '@sshwire/keys';
import { describe, expect, it } from 'vitest';
import { codeOf, errorOf } from '#test/errors';
import { fixture, fixtureBytes, fixturePath, KEY_NAMES } from '#test/fixtures';
import { describeWith, run } from '#test/tools';

describe.each([
  ['.pub', parsePublicKeyLine, parsePublicKey, 'ed25519-cert.pub'],
  ['-cert.pub', parseCertificateLine, parseCertificate, 'ed25519.pub'],
])('the exact reader of a %s line', (ending, parseLine, parse, otherKind) => {
  const line = fixture(`rsa${ending}`).trim();

  it.each(KEY_NAMES)('reads %s as the repairing reader does', (name) => {
    expect(parseLine(fixtureBytes(name + ending))).toEqual(parse(fixture(name + ending)));
  });

  it.each(['', ' \t', '\r\n', ' \n'])('lets it end in %j', (end) => {
    expect(parseLine(line + end)).toEqual(parse(line));
  });

  it.each([
    ['options', `no-pty ${line}`],
    ['quotes', `"${line}"`],
    ['a wrap', line.replace(/.{76}/g, '$&\n')],
    ['a second line', `${line}\n${line}`],
    ['a second line after a CR', `${line}\rno-pty`],
    ['a second key', `${line} ${line}`],
    ['a byte-order mark', `\ufeff${line}`],
    ['a cut', line.slice(0, line.indexOf(' ') + 101)],
    ['another type', line.replace('ssh-rsa', 'ssh-dss')],
    ['nothing', ''],
  ])('refuses %s, and says that it repairs nothing', (_, text) => {
    expect(errorOf(() => parseLine(text)).message).toContain('repairs nothing');
  });

  it('names what it was given instead', () => {
    expect([otherKind, 'rsa', 'ed25519.ppk'].map((name) => codeOf(() => parseLine(fixture(name))))).toEqual(
      Array(3).fill('wrong-kind'),
    );
  });
});

describeWith(['ssh-keygen'], 'fingerprints', () => {
  const listing = (name, hash) => run('ssh-keygen', ['-lE', hash, '-f', fixturePath(name)]);
  const [key, stranger] = ['ed25519.pub', 'ca.pub'].map((name) => parsePublicKey(fixture(name)));

  it.each(['sha256', 'md5'])("gives ssh-keygen's %s for a certificate", (hash) => {
    for (const name of KEY_NAMES.filter((each) => each !== 'dsa'))
      expect(fingerprint(parseCertificate(fixture(`${name}-cert.pub`)), hash)).toBe(
        listing(`${name}-cert.pub`, hash).split(' ')[1],
      );
  });

  it('matches them as people write them', () => {
    const [sha256, md5] = ['sha256', 'md5'].map((hash) => listing('ed25519.pub', hash).split(' ')[1]);
    const spellings = [
      ...[sha256, `${sha256}=`, ` ${sha256}.\n`, sha256.slice(7), sha256.replace('SHA', 'sha')],
      ...[md5, md5.toUpperCase(), md5.slice(4), md5.slice(4).replaceAll(':', '')],
      ...[
        Buffer.from(sha256.slice(7), 'base64').toString('hex'),
        listing('ed25519.pub', 'sha256'),
        listing('ed25519.pub', 'md5'),
      ],
    ];
    for (const text of spellings) {
      const subjects = [key, parseCertificate(fixture('ed25519-cert.pub')), stranger];
      expect(
        subjects.map((subject) => matchesFingerprint(subject, text)),
        text,
      ).toEqual([true, true, false]);
    }
    expect(matchesFingerprint(key, `SHA256:${sha256.slice(7).toLowerCase()}`)).toBe(false);
    expect(matchesFingerprint(key, `256 ${fingerprint(stranger)} ${sha256} (ED25519)`)).toBe(false);
    for (const text of [
      '',
      'SHA256:',
      sha256.slice(0, -1),
      md5.slice(0, -3),
      fingerprint(key, 'sha1'),
      fixture('ed25519.pub'),
    ])
      expect(
        codeOf(() => matchesFingerprint(key, text)),
        text,
      ).toBe('malformed');
  });
});
