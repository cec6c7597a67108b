import {
  createKrl,
  formatKrl,
  isRevoked,
  parseAuthorizedKeys,
  parseKnownHosts,
  parseRevokedKeys,
  sshdObjectionTo,
  verifyAuthorizedKey,
  verifyHostKey,
} from '@sshwire/trust';
import { expect, it } from 'vitest';
import { verdictOf } from '#test/errors';
import { lineOf, publicKeyOf } from '#test/issuing';
import { useSshd } from '#test/sshd';
import { describeWithOpenSsh10 } from '#test/tools';

const key = publicKeyOf('ed25519');

/** The line with each kind of white space in each place where it could matter. */
function withWhiteSpace(name) {
  const [type, data] = lineOf(name).split(' ');
  return ['\r', '\f', '\v'].flatMap((space) => [
    `${space}${type} ${data}`,
    `${type}${space}${data}`,
    `${type}${space} ${data}`,
    `${type} ${space}${data}`,
    `${type} ${space} ${data}`,
    `${type} A${space}${data.slice(1)}`,
    `${type} ${data.slice(0, -1)}${space}${data.at(-1)} note`,
    `${type} ${data}${space}`,
    `${type} ${data}${space}x`,
    `${type} ${data}${space} x`,
  ]);
}

describeWithOpenSsh10('OpenSSH 10.5', () => {
  const sshd = useSshd();

  function expectAgreement(cases, theirs, ours) {
    const acceptedByThem = cases.filter((text) => theirs(text).status === 0);
    expect(cases.filter((text) => verdictOf(() => ours(text)) === 'accepted')).toEqual(acceptedByThem);
    expect([0, cases.length]).not.toContain(acceptedByThem.length);
  }
  function logInWith(files) {
    sshd.trust({ keys: lineOf('ed25519'), ...files });
    return sshd.logIn({ key: 'ed25519' });
  }
  const expectSameLogins = (files) =>
    expectAgreement(
      files,
      (keys) => logInWith({ keys }),
      (keys) => verifyAuthorizedKey(parseAuthorizedKeys(keys), { key, sourceAddress: '127.0.0.1' }),
    );

  it('agrees on network masks', () => {
    const masks = [
      '8',
      '+8',
      ' 8',
      '\t+08',
      '8 ',
      '-0',
      '-8',
      '+',
      '',
      '33',
      '129',
      '2147483647',
      '2147483648',
      '0x8',
      '8/8',
    ];
    const networks = [...masks, ...[53, 54].map((length) => '8'.padStart(length, '0'))].map(
      (mask) => `127.0.0.0/${mask}`,
    );
    expectSameLogins(
      networks.flatMap((network) => [network, `*,!${network}`]).map((list) => `from="${list}" ${lineOf('ed25519')}`),
    );
  });

  it('agrees on white space around a key in authorized_keys', () => {
    expectSameLogins(withWhiteSpace('ed25519').flatMap((line) => [`${line}\n`, `no-pty ${line}\n`]));
  });

  it('agrees on white space around a key in known_hosts', () => {
    logInWith({});
    expectAgreement(
      withWhiteSpace('p256').flatMap((line) => [`* ${line}\n`, `@revoked * ${line}\n* ${lineOf('p256')}\n`]),
      (knownHosts) => sshd.logIn({ key: 'ed25519', knownHosts }),
      (text) => verifyHostKey(parseKnownHosts(text), { host: '127.0.0.1', port: sshd.port, key: publicKeyOf('p256') }),
    );
  });

  it('agrees on white space around a key in a plain revocation list', () => {
    expectAgreement(
      withWhiteSpace('p256').map((line) => `${line}\n`),
      (revoked) => logInWith({ revoked }),
      (text) => expect(isRevoked(parseRevokedKeys(text), key)).toBe(false),
    );
  });

  it('locks everyone out exactly where we warn of it', () => {
    const lists = ['p256', 'rsa', 'dsa', 'ed448']
      .map(publicKeyOf)
      .flatMap((other) => [
        createKrl({ keys: [other] }),
        createKrl({ certificates: [{ authority: other, serials: [1n] }] }),
      ]);
    const lockedOut = lists.map((krl) => logInWith({ revoked: formatKrl(krl) }).status !== 0);
    expect(lists.map((krl) => sshdObjectionTo(krl) !== undefined)).toEqual(lockedOut);
    expect(lockedOut).toContain(true);
  });
});
