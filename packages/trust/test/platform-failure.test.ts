import crypto from 'node:crypto';
import { parseCertificate, verifyCertificate } from '@sshwire/certs';
import { parsePublicKey } from '@sshwire/keys';
import {
  checkHostKey,
  isAllowedSigner,
  parseAllowedSigners,
  parseAuthorizedKeys,
  parseKnownHosts,
  verifyAuthorizedKey,
} from '@sshwire/trust';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { errorOf } from '#test/errors';
import { fixture, isPortable } from '#test/fixtures';

const ca = fixture('ca.pub');
const key = parseCertificate(fixture('ed25519-cert.pub'));

afterEach(() => vi.restoreAllMocks());

describe.skipIf(isPortable)('a check that the platform fails to run is no verdict', () => {
  it.each(
    Object.entries({
      verifyCertificate: () =>
        verifyCertificate(key, { authorities: [parsePublicKey(ca)], role: 'user', principal: 'alice' }),
      verifyAuthorizedKey: () =>
        verifyAuthorizedKey(parseAuthorizedKeys(`cert-authority ${ca}`), { key, user: 'alice' }),
      isAllowedSigner: () =>
        isAllowedSigner(parseAllowedSigners(`* cert-authority ${ca}`), { key, principal: 'alice', namespace: 'git' }),
      checkHostKey: () => checkHostKey(parseKnownHosts(`@cert-authority * ${ca}`), { key, host: 'alice' }),
    }),
  )('%s', (_, decide) => {
    const cause = new Error('not implemented');
    vi.spyOn(crypto, 'verify').mockImplementation(() => {
      throw cause;
    });
    expect(errorOf(decide)).toMatchObject({ code: 'unsupported', cause });
  });
});
