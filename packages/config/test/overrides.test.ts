import { parseSshConfig, resolveHost } from '@sshwire/config';
import { expect, it } from 'vitest';
import { errorOf } from '#test/errors';

const withFiles = (IdentityFile) =>
  resolveHost(parseSshConfig(''), 'web', { localUser: 'me', home: '/home/me', overrides: { IdentityFile } });

it('overrides take several identity files, but an empty list does not fall back to the default keys', () => {
  expect(withFiles(['/a']).identityFile).toEqual(['/a']);
  expect(withFiles(['/a', '/b']).identityFile).toEqual(['/a', '/b']);
  expect(errorOf(() => withFiles([])).message).toContain('IdentityFile');
});
