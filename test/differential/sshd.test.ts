import { formatCertificate, parseCertificate, verifyCertificate } from '@sshwire/certs';
import {
  createKrl,
  formatKrl,
  parseAuthorizedKeys,
  parseKnownHosts,
  verifyAuthorizedKey,
  verifyHostKey,
} from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { str, u32 } from '#test/bytes';
import { craftCertificate } from '#test/certificates';
import { verdictOf } from '#test/errors';
import { issue, issueUnchecked, lineOf, publicKeyOf } from '#test/issuing';
import { startSshd, user, useSshd } from '#test/sshd';
import { describeWith } from '#test/tools';

const [PAST, FUTURE] = [new Date('2001-01-01'), new Date('2099-01-01')];
const login = { user, sourceAddress: '127.0.0.1', enforcedOptions: ['force-command', 'verify-required'] };
const mostly = (usual, ...rare) =>
  fc.oneof({ weight: 7, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...rare) });

const peer = mostly(
  fc.constantFrom('127.0.0.1', '127.0.0.0/8', '127.*', '127.1', '*', '::1', '192.0.2.0/24', '!192.0.2.1'),
  '!127.0.0.?',
  '!0177.0.0.1',
  '127.0.0.1/8',
  '',
);
const option = mostly(
  fc.oneof(
    fc.constantFrom(
      'restrict',
      'pty',
      'No-Pty',
      'no-port-forwarding',
      'agent-forwarding',
      'no-x11-forwarding',
      'no-user-rc',
      'no-touch-required',
      '',
    ),
    fc.constantFrom(
      'command="echo forced"',
      'command="echo \\"other one\\""',
      'expiry-time="20990101Z"',
      'environment="A=b c"',
      'permitopen="[::1]:*"',
      'permitlisten="80"',
      'tunnel="any"',
    ),
    fc.array(peer, { minLength: 1, maxLength: 3 }).map((list) => `from="${list}"`),
  ),
  'expiry-time="20010101"',
  'expiry-time="soon"',
  'no-restrict',
  'ptyx',
  'command=ls',
  'command="open',
  'environment="A B=c"',
  'permitopen="host"',
  'permitlisten="h/80"',
  'tunnel="x"',
  'principals="ops"',
);
const lines = (leads, name) =>
  fc
    .array(fc.tuple(leads, fc.array(option, { maxLength: 4 })), { minLength: 1, maxLength: 2 })
    .map((entries) => entries.map(([lead, options]) => `${[...lead, ...options]} ${lineOf(name)}\n`).join(''));

// Left out: what the last block of this file names.
const request = fc.record({
  role: mostly(fc.constant('user'), 'host'),
  principals: mostly(fc.constantFrom([user], ['ops', user]), ['ops'], ['*'], [`${user}x`]),
  validAfter: mostly(fc.constant(PAST), FUTURE),
  validBefore: fc.constant('forever'),
  criticalOptions: mostly(
    fc.constantFrom(
      {},
      {},
      { 'force-command': 'echo forced' },
      { 'source-address': '::1,127.0.0.0/24' },
      { 'verify-required': true },
    ),
    { 'source-address': '192.0.2.0/24' },
    { 'source-address': '127.0.0.1/8' },
    { 'x@example.com': true },
    { 'force-command': true },
  ),
  extensions: mostly(fc.constantFrom(undefined, {}, { 'permit-pty': true, 'x@example.com': 'y' }), {
    'permit-pty': 'yes',
  }),
});
const caLeads = mostly(
  fc.constantFrom(['cert-authority'], ['cert-authority', 'principals="x,ops"']),
  [],
  ['cert-authority', 'principals="x"'],
);

/** What `decide` grants, in the words of sshd's log; nothing if it refuses. */
function granted(decide) {
  const result = attempt(decide);
  if (result instanceof SshwireError) return undefined;
  const { permissions, forceCommand } = result;
  const words = {
    'agent-forwarding': permissions.agentForwarding,
    command: forceCommand,
    'port-forwarding': permissions.portForwarding,
    pty: permissions.pty,
    'user-rc': permissions.userRc,
    'x11-forwarding': permissions.x11Forwarding,
  };
  return {
    words: Object.keys(words).filter((word) => words[word]),
    output: `${forceCommand?.slice(5).replaceAll('"', '') ?? 'asked'}\n`,
  };
}

describeWith(['sshd', 'ssh'], 'a real sshd', () => {
  const sshd = useSshd();

  /** Returns whether the login was accepted. */
  function expectAgreement(files, certificate, decide) {
    sshd.trust(files);
    const theirs = sshd.logIn({ key: 'ed25519', certificate: certificate && formatCertificate(certificate) });
    const words = theirs.granted?.split(' ').filter((word) => /forwarding|^command|pty|user-rc/.test(word));
    const description = `${files.keys ?? ''}${certificate ? formatCertificate(certificate) : ''}`;
    expect(granted(decide), description).toEqual(theirs.status === 0 ? { words, output: theirs.stdout } : undefined);
    return theirs.status === 0;
  }

  function expectBothVerdicts(verdicts) {
    expect(verdicts.filter(Boolean).length).toBeGreaterThan(verdicts.length / 5);
    expect(verdicts.filter(Boolean).length).toBeLessThan((verdicts.length * 9) / 10);
  }

  it('agrees on 90 generated authorized_keys files', () => {
    const key = publicKeyOf('ed25519');
    const files = fc.sample(lines(mostly(fc.constant([]), ['cert-authority']), 'ed25519'), 90);
    expectBothVerdicts(
      files.map((keys) =>
        expectAgreement({ keys }, undefined, () => verifyAuthorizedKey(parseAuthorizedKeys(keys), { ...login, key })),
      ),
    );
  });

  it('agrees on 80 generated certificates under cert-authority lines', async () => {
    const verdicts = [];
    for (const [keys, fields] of fc.sample(fc.tuple(lines(caLeads, 'ca'), request), 80)) {
      const key = await issueUnchecked(fields);
      verdicts.push(
        expectAgreement({ keys }, key, () => verifyAuthorizedKey(parseAuthorizedKeys(keys), { ...login, key })),
      );
    }
    expectBothVerdicts(verdicts);
  });

  it('agrees on 60 generated certificates under TrustedUserCAKeys', async () => {
    const policy = { ...login, role: 'user', principal: user, authorities: ['ca', 'rsa', 'p384'].map(publicKeyOf) };
    const signers = mostly(fc.constantFrom(['ca'], ['p384'], ['rsa', 'rsa-sha2-256']), ['rsa', 'ssh-rsa'], ['p521']);
    const verdicts = [];
    for (const [fields, [ca, algorithm]] of fc.sample(fc.tuple(request, signers), 60)) {
      const certificate = await issueUnchecked({ ...fields, algorithm }, ca);
      verdicts.push(
        expectAgreement({ authorities: ['ca', 'rsa', 'p384'].map(lineOf).join('\n') }, certificate, () =>
          verifyCertificate(certificate, policy),
        ),
      );
    }
    expectBothVerdicts(verdicts);
  });

  it('lets our user certificate in, but not an expired or a revoked one', async () => {
    const certificates = await Promise.all(
      [{ serial: 1n }, { serial: 2n, validBefore: PAST }, { serial: 3n }].map((fields) =>
        issue({ principals: [user], ...fields }),
      ),
    );
    sshd.trust({ authorities: lineOf('ca'), revoked: formatKrl(createKrl({ keys: [certificates[2]] })) });
    expect(
      certificates.map(
        (certificate) => sshd.logIn({ key: 'ed25519', certificate: formatCertificate(certificate) }).status,
      ),
    ).toEqual([0, 255, 255]);
  });
});

describeWith(['sshd', 'ssh'], 'a real ssh', () => {
  const [authority, own, other] = [`@cert-authority * ${lineOf('ca')}`, lineOf('p256'), lineOf('ed25519')];

  it.each([
    ['valid', {}],
    ['expired', { validBefore: PAST }],
    ['for another host', { principals: ['other'] }],
  ])('agrees on our host certificate when it is %s', async (state, fields) => {
    const key = await issue({ publicKey: publicKeyOf('p256'), role: 'host', principals: ['127.0.0.1'], ...fields });
    const sshd = await startSshd({ hostCertificate: formatCertificate(key) });
    onTestFinished(() => sshd.stop());
    sshd.trust({ keys: lineOf('ed25519') });
    const withPort = `[127.0.0.1]:${sshd.port}`;
    const files = [
      authority,
      `${authority}\n@revoked * ${own}`,
      `${authority}\n@revoked * ${lineOf('ca')}`,
      `${authority}\n${withPort} ${own}`,
      `@cert-authority 127.0.0.1 ${lineOf('ca')}`,
      `127.0.0.1 ${own}`,
      `${withPort} ${other}`,
      `*,!${withPort} ${own}`,
      '',
    ];
    const theirs = files.map((knownHosts) => sshd.logIn({ key: 'ed25519', knownHosts }).status === 0);
    expect(theirs.slice(0, 3)).toEqual([state === 'valid', false, false]);
    expect(
      files.map(
        (text) =>
          verdictOf(() => verifyHostKey(parseKnownHosts(text), { host: '127.0.0.1', port: sshd.port, key })) ===
          'accepted',
      ),
    ).toEqual(theirs);
  });
});

describe('where OpenSSH 10.5 differs from 9.2, we follow 10.5', () => {
  const underCaLine = (options, key) =>
    verdictOf(() => verifyAuthorizedKey(parseAuthorizedKeys(`${options} ${lineOf('rsa')}`), { user, key }));
  const asHost = (key) =>
    verdictOf(() => verifyHostKey(parseKnownHosts(`@cert-authority * ${lineOf('rsa')}`), { host: 'a.example', key }));
  const crafted = (fields) => parseCertificate(craftCertificate(fields).blob);

  it('a user certificate without principals is refused under a cert-authority line', () => {
    expect(underCaLine('cert-authority', crafted({ principals: str() }))).toBe('wrong-principal');
  });

  it('a host certificate without principals is refused', () => {
    expect(asHost(crafted({ role: u32(2), principals: str() }))).toBe('wrong-principal');
  });

  it('a wildcard in a host principal matches', () => {
    expect(asHost(crafted({ role: u32(2), principals: str(str('*.example')) }))).toBe('accepted');
  });

  it('a principal with a comma is compared whole against principals=', () => {
    expect(underCaLine('cert-authority,principals="ops"', crafted({ principals: str(str('x,ops')) }))).toBe(
      'wrong-principal',
    );
  });
});
