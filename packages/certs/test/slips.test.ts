import { DEFAULT_USER_EXTENSIONS, FOREVER, issueCertificate, verifyCertificate } from '@sshwire/certs';
import { parsePublicKey, signatureCodec } from '@sshwire/keys';
import { decode } from '@sshwire/wire';
import { expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { bytesOf } from '#test/bytes';
import { errorOf, verdictOf } from '#test/errors';
import { issue, issueUnchecked, publicKeyOf } from '#test/issuing';

const later = new Date('2090-01-01');
const old = await issue({ criticalOptions: { 'force-command': 'ls' } });
const policy = { role: 'user', principal: 'alice', authorities: () => true, enforcedOptions: ['force-command'] };
const twice = ['a', 'b'].map((value) => ({ name: 'force-command', value }));

it.each([
  [{ criticalOption: { 'force-command': 'ls' } }, 'use criticalOptions'],
  [{ ...old, critical_options: {} }, 'use criticalOptions'],
  [{ ...old, principal: 'bob' }, 'use principals'],
  [{ extentions: {} }, 'use extensions'],
  [{ command: 'ls' }, 'force-command'],
  [{ ...old, forceCommand: 'other' }, 'force-command'],
  [{ source_address: '::1' }, 'source-address'],
  [{ pty: false }, 'extensions'],
  [{ validFrom: later }, 'use validAfter'],
  [{ expiresAt: later }, 'use validBefore'],
  [{ ...old, ttl: 60 }, 'use validBefore'],
  [{ forceComand: 'ls' }, 'force-command'],
  [{ extensions: { 'no-port-fowarding': true } }, 'permit-'],
  [{ extensions: { 'permit-x11': false } }, 'exact name'],
  [{ ttl: 60 }, 'use validBefore'],
  [{ criticalOptions: Promise.resolve({}) }, 'await'],
  [{ criticalOptions: { forceCommand: 'ls' } }, 'use force-command'],
  [{ extensions: { 'force-command': 'ls' } }, 'put it in criticalOptions'],
  [{ extensions: [{ name: 'source-address', value: '::1' }] }, 'put it in criticalOptions'],
  [{ criticalOptions: { 'permit-pty': true } }, 'put it in extensions'],
  [{ extensions: { ...DEFAULT_USER_EXTENSIONS, 'no-pty': true } }, "'permit-pty': false"],
  [{ extensions: [{ name: 'no-port-forwarding' }] }, "'permit-pty': false"],
  [{ extensions: { ...DEFAULT_USER_EXTENSIONS, 'permit-x11-forwarding': false } }, 'use permit-X11-forwarding'],
  [{ validBefore: 1_797_897_600_000n }, 'milliseconds'],
  [{ validBefore: new Date(1_797_897_600_000_000) }, 'milliseconds'],
  [{ validBefore: 1_797_897_600_000_000_000n }, 'nanoseconds'],
  [{ criticalOptions: { 'source-address': '10.0.0.1/8' } }, 'host bits'],
  [{ criticalOptions: { 'force-command': true } }, 'needs a value'],
  [{ extensions: { 'permit-pty': '' } }, 'must have no value'],
  [{ criticalOptions: twice }, 'only once'],
])('issueCertificate refuses slip %#', async (request, advice) => {
  await expect(issue(request)).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringContaining(advice),
  });
});

it.each([
  { ...old, validBefore: later },
  { public_key: 'text', valid_before: '2090', validBefore: later, pty: true, noPty: false, command: '', from: 'web' },
  { ...old, command: 'ls', principal: 'alice' },
  { criticalOptions: { 'force-command': undefined }, extensions: { 'no-pty@example.com': 'x', 'no-pty': false } },
  { validBefore: later, expiresAt: later.toISOString(), ttl: 60, requester: 'me', comments: [] },
  ...[2n ** 32n - 1n, 253_402_300_799n, 2n ** 41n, 2n ** 53n - 1n, 2n ** 62n, 2n ** 63n - 1n, FOREVER].map(
    (validBefore) => ({ validBefore }),
  ),
])('issueCertificate takes harmless request %#', async (request) => {
  expect(verifyCertificate(await issue(request), policy).principal).toBe('alice');
});

it('names a force-command without its inner length', async () => {
  const certificate = await issueUnchecked({ criticalOptions: [{ name: 'force-command', data: bytesOf('ls -l') }] });
  expect(errorOf(() => verifyCertificate(certificate, policy)).message).toContain('inner length');
});

it("takes a passkey as a CA, but not under its certificate's algorithm name", async () => {
  const token = createAuthenticator('ecdsa');
  const verdictWith = async (algorithm) => {
    const sign = async (data) => ({ ...decode(signatureCodec, token.signInBrowser(data)), algorithm });
    const request = {
      publicKey: publicKeyOf('p256'),
      role: 'user',
      keyId: '',
      principals: ['alice'],
      validBefore: later,
    };
    const certificate = await issueCertificate({ publicKey: parsePublicKey(token.line), sign }, request);
    return verdictOf(() => verifyCertificate(certificate, { ...policy, allowWeakAlgorithms: true }));
  };
  expect(await verdictWith('webauthn-sk-ecdsa-sha2-nistp256@openssh.com')).toBe('accepted');
  expect(await verdictWith('webauthn-sk-ecdsa-sha2-nistp256-cert-v01@openssh.com')).toBe('weak-algorithm');
});
