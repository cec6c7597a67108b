import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint, type PublicKey } from '@sshwire/keys';
import { decodeInput, type TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { attempt, quoteName } from '@sshwire/wire/support';
import { parseKeyField } from '../lines/key-field.js';
import { createKrl, type Revocations } from './create.js';

interface Collected {
  readonly keys: KeyOrCertificate[];
  readonly fingerprints: string[];
  readonly serials: [bigint, bigint][];
  readonly keyIds: string[];
}

const DIRECTIVES: Readonly<Record<string, (value: string, into: Collected) => unknown>> = {
  serial: (value, { serials }) => serials.push(serialRange(value)),
  id: (value, { keyIds }) => keyIds.push(value),
  key: (value, { keys }) => keys.push(plainKeyOf(keyIn(value))),
  sha1: (value, { fingerprints }) => fingerprints.push(fingerprint(plainKeyOf(keyIn(value)), 'sha1')),
  sha256: (value, { fingerprints }) => fingerprints.push(fingerprint(plainKeyOf(keyIn(value)))),
  hash: (value, { fingerprints }) => createKrl({ fingerprints: [value] }) && fingerprints.push(value),
};

/**
 * Reads the specification file of `ssh-keygen -k`, for `createKrl`: keys and certificates, and lines that start with `serial:`,
 * `id:`, `key:`, `sha1:`, `sha256:` or `hash:`. Any line that cannot be read fails the file.
 *
 * @param authority Whose certificates `serial:` and `id:` mean. Without it, such a line is `invalid-argument`.
 */
export function parseRevocationSpec(
  input: TextInput,
  authority?: PublicKey | 'any',
): Required<Pick<Revocations, 'keys' | 'fingerprints' | 'certificates'>> {
  const collected: Collected = { keys: [], fingerprints: [], serials: [], keyIds: [] };
  const { keys, fingerprints, serials, keyIds } = collected;
  for (const [index, text] of decodeInput(input)
    .split(/\r\n?|\n/)
    .entries()) {
    const line = (text.split('#', 1)[0] ?? '').trim();
    const [, name = '', value = ''] = /^(serial|id|key|sha1|sha256|hash):\s*(.*)$/is.exec(line) ?? [];
    const fault = attempt(() => line && (DIRECTIVES[name.toLowerCase()]?.(value, collected) ?? keys.push(keyIn(line))));
    if (fault instanceof SshwireError) throw fault.at({ line: index + 1 });
    if (!authority && serials.length + keyIds.length > 0)
      throw new SshwireError('invalid-argument', 'a serial or an id needs the CA that it belongs to', {
        line: index + 1,
      });
  }
  return {
    keys,
    fingerprints,
    certificates: authority && serials.length + keyIds.length > 0 ? [{ authority, serials, keyIds }] : [],
  };
}

function keyIn(text: string): KeyOrCertificate {
  const { key, comment = '' } = parseKeyField(text);
  if (/-\S+\s+AAAA/.test(comment))
    throw new SshwireError('malformed', 'several keys have run together; give each its own line');
  return key;
}

/** As in C, a leading 0 means octal and 0x hexadecimal. */
function serialRange(text: string): [bigint, bigint] {
  const numbers = text.split('-').map((part) => part.trim());
  const [low, high = low] = numbers.map((part) =>
    /^(?:0x[0-9a-f]{1,16}|0[0-7]{0,22}|[1-9]\d{0,19})$/i.test(part) ? BigInt(part.replace(/^0(?=\d)/, '0o')) : 0n,
  );
  if (numbers.length <= 2 && low && high && low <= high && high < 2n ** 64n) return [low, high];
  throw new SshwireError(
    'malformed',
    `${quoteName(text)} is not a serial from 1 to 2^64-1, or a range that runs upwards`,
  );
}
