import { isKnownKey, keyBits, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { isReadByOpenSsh } from '../lines/usable-key.js';
import type { Krl, KrlSection } from './layout.js';

/** A type that we do not know may be a damaged one that we do, and then its key would pass. */
export function requireUnderstood(key: PublicKey, line?: number): void {
  if (isKnownKey(key)) return;
  throw new SshwireError(
    'unsupported',
    `the revocation list has a key of the unknown type ${quoteName(key.type)}, so what it revokes cannot be told`,
    { line },
  );
}

export function authoritiesIn(sections: readonly KrlSection[]): PublicKey[] {
  return sections.flatMap((section) =>
    section.type === 'certificates' && section.authority !== 'any' ? section.authority : [],
  );
}

/** Why sshd would fail to load this list, and so refuse every key; or nothing. Never fails. */
export function sshdObjectionTo({ sections }: Krl): string | undefined {
  const authority = authoritiesIn(sections).find((key) => !isReadByOpenSsh(key));
  if (!authority) return undefined;
  const size = authority.type === 'ssh-rsa' ? ` and ${keyBits(authority)} bits` : '';
  return `OpenSSH 10 cannot load this list, as it names a CA of type ${quoteName(authority.type)}${size}. As RevokedKeys it would lock everyone out.`;
}
