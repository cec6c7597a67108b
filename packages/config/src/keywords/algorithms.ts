// What OpenSSH 10.5 has, and what it offers by default.
import { matchesPattern, matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { badValue, type Keyword, onlyValue } from './keyword.js';

export interface Family {
  readonly usual: readonly string[];
  /** In the order in which a wildcard finds them. */
  readonly known: readonly string[];
  readonly takesWildcards?: boolean;
  /** Names that only some builds of ssh have. They are carried along. */
  readonly vendor?: RegExp;
}

const words = (text: string): string[] => text.trim().split(/\s+/);
const family = (usual: string, others: string): Family => ({ usual: words(usual), known: words(`${usual} ${others}`) });
const certified = (name: string): string => `${name.replace('@openssh.com', '')}-cert-v01@openssh.com`;

export const CIPHERS: Family = family(
  'chacha20-poly1305@openssh.com aes128-gcm@openssh.com aes256-gcm@openssh.com aes128-ctr aes192-ctr aes256-ctr',
  '3des-cbc aes128-cbc aes192-cbc aes256-cbc',
);

export const MACS: Family = family(
  `umac-64-etm@openssh.com umac-128-etm@openssh.com hmac-sha2-256-etm@openssh.com hmac-sha2-512-etm@openssh.com
  hmac-sha1-etm@openssh.com umac-64@openssh.com umac-128@openssh.com hmac-sha2-256 hmac-sha2-512 hmac-sha1`,
  'hmac-sha1-96 hmac-md5 hmac-md5-96 hmac-sha1-96-etm@openssh.com hmac-md5-etm@openssh.com hmac-md5-96-etm@openssh.com',
);

export const KEY_EXCHANGES: Family = {
  ...family(
    `mlkem768x25519-sha256 sntrup761x25519-sha512 sntrup761x25519-sha512@openssh.com curve25519-sha256
  curve25519-sha256@libssh.org ecdh-sha2-nistp256 ecdh-sha2-nistp384 ecdh-sha2-nistp521 diffie-hellman-group-exchange-sha256
  diffie-hellman-group16-sha512 diffie-hellman-group18-sha512 diffie-hellman-group14-sha256`,
    'diffie-hellman-group1-sha1 diffie-hellman-group14-sha1 diffie-hellman-group-exchange-sha1 mlkem768nistp256-sha256',
  ),
  // Red Hat's.
  vendor:
    /^(?:mlkem(?:512|768|1024)(?:nistp(?:256|384|521)|x25519|x448)-sha(?:256|384|512)|gss-[\w+/=-]+|[\w-]+-kyber-[\w-]+@[\w.]+)$/,
};

export const CA_SIGNATURES: Family = {
  usual: words(`ssh-ed25519 ecdsa-sha2-nistp256 ecdsa-sha2-nistp384 ecdsa-sha2-nistp521 sk-ssh-ed25519@openssh.com
    sk-ecdsa-sha2-nistp256@openssh.com webauthn-sk-ecdsa-sha2-nistp256@openssh.com rsa-sha2-512 rsa-sha2-256`),
  known:
    words(`ssh-ed25519 sk-ssh-ed25519@openssh.com ssh-mldsa44-ed25519@openssh.com ecdsa-sha2-nistp256 ecdsa-sha2-nistp384
    ecdsa-sha2-nistp521 sk-ecdsa-sha2-nistp256@openssh.com webauthn-sk-ecdsa-sha2-nistp256@openssh.com ssh-rsa rsa-sha2-256
    rsa-sha2-512`),
  takesWildcards: true,
};

export const KEY_TYPES: Family = {
  usual: [...CA_SIGNATURES.usual.map(certified), ...CA_SIGNATURES.usual],
  known: CA_SIGNATURES.known.flatMap((name) => [name, certified(name)]),
  takesWildcards: true,
};

/** A list that replaces the default, or with a first `+`, `^` or `-` is added to it, put before it or taken from it. */
export function algorithms({ usual, known, takesWildcards, vendor }: Family): Keyword<readonly string[]> {
  const matching = (name: string): string[] =>
    vendor?.test(name)
      ? [name]
      : known.filter((candidate) => (takesWildcards ? matchesPattern(candidate, name) : candidate === name));
  return {
    fallback: usual,
    read(line) {
      const [, sign = '', text = ''] = /^([-+^]?)(.*)$/s.exec(onlyValue(line)) ?? [];
      const given = text.split(',');
      if (sign === '-') return usual.filter((name) => matchPatternList(name, given) !== 'match');
      // ssh stops reading at an empty name.
      const names = given.slice(0, [...given, ''].indexOf(''));
      const unknown = names.find((name) => matching(name).length === 0);
      if (unknown !== undefined) throw badValue(unknown, 'an algorithm of this kind in OpenSSH 10.5');
      if (text === '') throw new SshwireError('malformed', 'the list of algorithms is empty');
      const chosen = names.flatMap(matching);
      return [...new Set([...(sign === '+' ? usual : []), ...chosen, ...(sign === '^' ? usual : [])])];
    },
    print: (names) => names.join(','),
  };
}
