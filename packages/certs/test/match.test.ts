import { isIP, SocketAddress } from 'node:net';
import { parseCertificate } from '@sshwire/certs';
import {
  isInNetworkList,
  isPermittedPeer,
  matchesPattern,
  matchPatternList,
  parseDuration,
  parseValidity,
} from '@sshwire/certs/match';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { certifyWithSshKeygen } from '#test/certificates';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { describeWith } from '#test/tools';

const stringOf = (...units) => fc.string({ unit: fc.constantFrom(...units) });

describe('patterns', () => {
  it('agree with a regular expression', () => {
    fc.assert(
      fc.property(stringOf('a', 'b', '*'), stringOf('a', 'b', '*', '?'), (text, pattern) => {
        expect(matchesPattern(text, pattern)).toBe(
          new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`).test(text),
        );
      }),
      { numRuns: 3000 },
    );
  });

  it('end on a pattern that would stall a backtracking matcher', () => {
    expect(matchesPattern('a'.repeat(1000), `${'*a'.repeat(400)}b`)).toBe(false);
  });

  it.each([
    [['a*', '!ab'], 'negated'],
    [['!x'], 'none'],
    [['x', 'a?'], 'match'],
    [['ab', 'x'.repeat(1023)], 'none'],
  ])('%#: a list gives its verdict', (list, verdict) => {
    expect(matchPatternList('ab', list)).toBe(verdict);
  });
});

describe('addresses', () => {
  it('are valid exactly when Node says so', () => {
    fc.assert(
      fc.property(stringOf(':', '::', '1', 'ffff', '0:', '1:2:3:', '1.2.3.4', '256.1.1.1', 'g'), (text) => {
        expect(isInNetworkList(text, '0.0.0.0/0,::/0')).toBe(isIP(text) !== 0);
      }),
      { numRuns: 3000 },
    );
  });

  it('meet wildcards in the spelling that the system gives them', () => {
    const groups = fc.array(fc.constantFrom('0', '0', '00a', 'B'), { minLength: 7, maxLength: 7 });
    fc.assert(
      fc.property(groups, (rest) => {
        const address = ['2001', ...rest].join(':');
        expect(isPermittedPeer([`?${new SocketAddress({ address, family: 'ipv6' }).address.slice(1)}`], address)).toBe(
          true,
        );
      }),
    );
  });

  it.each([
    [['*.EXAMPLE.com'], true],
    [['192.0.2.0/24', '!a.*'], false],
    [['*', '!192.0.513'], false],
    [['*', '!0300.0.2.1'], false],
  ])('from=%j for a.example.com at 192.0.2.1', (patterns, isPermitted) => {
    expect(isPermittedPeer(patterns, '192.0.2.1', 'A.example.com')).toBe(isPermitted);
  });
});

describe('times', () => {
  it.each([
    ['90', 90],
    ['1w2D', 777_600],
    ['1h30m5', 5405],
  ])('%s is %d seconds', (text, seconds) => {
    expect(parseDuration(text)).toBe(seconds);
  });

  it('+D starts on a minute in the past, and both sides count from now', () => {
    const now = new Date(1_000_000);
    expect(parseValidity('+1h', now)).toEqual({ validAfter: 900n, validBefore: 4600n });
    expect(parseValidity('-5m:+1m', now)).toEqual({ validAfter: 700n, validBefore: 1060n });
  });

  it.each([
    '',
    '1h',
    '+',
    '+1y',
    '+9999w',
    '+2h:+1h',
    '20251301:forever',
    '2025010:forever',
    'forever:always',
    '19600101:forever',
  ])('refuses %j', (text) => {
    expect(codeOf(() => parseValidity(text))).toBe('malformed');
  });

  describeWith(['ssh-keygen'], 'against ssh-keygen', () => {
    it.each(['Europe/Berlin', 'Australia/Sydney', 'Asia/Almaty', 'Europe/Moscow', 'America/Mexico_City'])(
      'in %s, without daylight saving',
      (zone) => {
        vi.stubEnv('TZ', zone);
        onTestFinished(() => vi.unstubAllEnvs());
        for (const text of [
          '20250115:202507151230',
          '20250231Z:20250715123059utc',
          'always:0x70000000',
          '20240115:20240715',
          '20110715:20141215',
          '20220715:20221215',
        ]) {
          expect(parseCertificate(certifyWithSshKeygen('ca', fixture('p256.pub'), ['-V', text]))).toMatchObject(
            parseValidity(text),
          );
        }
      },
    );
  });
});
