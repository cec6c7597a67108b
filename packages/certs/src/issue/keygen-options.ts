import { isNetworkList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { closestName, quoteName } from '@sshwire/wire/support';
import type { CertificateRole } from '../certificate.js';
import { PERMISSION_EXTENSIONS } from '../restrictions.js';

interface Option {
  readonly name: string;
  readonly value?: string;
}

const PERMISSIONS = Object.values(PERMISSION_EXTENSIONS);

/** Each word turns one flag on or off. */
const SWITCHES = new Map<string, readonly [flag: string, isOn: boolean]>([
  ...PERMISSIONS.map((flag) => [flag.toLowerCase(), [flag, true]] as const),
  ...PERMISSIONS.map((flag) => [flag.toLowerCase().replace('permit-', 'no-'), [flag, false]] as const),
  ['no-touch-required', ['no-touch-required', true]],
  ['touch-required', ['no-touch-required', false]],
  ['verify-required', ['verify-required', true]],
  ['no-verify-required', ['verify-required', false]],
]);

const VALUED = /^(?:(critical|extension):([^=]+)|(force-command|source-address)(?==))(?:=(.*))?$/is;

/**
 * The `criticalOptions` and `extensions` that ssh-keygen makes of its `-O` arguments, in order. As there, `clear` also takes
 * away an earlier `verify-required`. An unknown word, or an empty, bad or repeated value, is `malformed`.
 */
export function parseCertificateOptions(
  words: readonly string[],
  role: CertificateRole,
): { criticalOptions: Option[]; extensions: Option[] } {
  if (!Array.isArray(words) || (role !== 'user' && role !== 'host'))
    throw new SshwireError('invalid-argument', "expected a list of words, then 'user' or 'host'");
  const flags = new Set(role === 'user' ? PERMISSIONS : []);
  const [criticalOptions, extensions]: [Option[], Option[]] = [[], []];
  for (const word of words) {
    const [flag, isOn] = SWITCHES.get(word.toLowerCase()) ?? [];
    const [, scope, custom, known, value] = VALUED.exec(word) ?? [];
    if (word.toLowerCase() === 'clear') flags.clear();
    else if (flag) flags[isOn ? 'add' : 'delete'](flag);
    else if (known) criticalOptions.push(knownOption(known.toLowerCase(), value, criticalOptions));
    // ssh-keygen would write it twice, and keep it in spite of a later no-….
    else if (/^extension$/i.test(scope ?? '') && value === undefined && PERMISSIONS.includes(custom ?? ''))
      flags.add(custom ?? '');
    else if (custom)
      (scope?.toLowerCase() === 'critical' ? criticalOptions : extensions).push({
        name: custom,
        ...(value !== undefined && { value }),
      });
    else throw unknownWord(word);
  }
  for (const name of flags) (name === 'verify-required' ? criticalOptions : extensions).push({ name });
  return { criticalOptions, extensions };
}

function knownOption(name: string, value: string | undefined, earlier: readonly Option[]): Option {
  if (!value) throw new SshwireError('malformed', `${name} needs a value`);
  if (earlier.some((option) => option.name === name))
    throw new SshwireError('malformed', `${name} has a value already`);
  if (name === 'source-address' && !isNetworkList(value))
    throw new SshwireError(
      'malformed',
      'source-address takes addresses and networks such as 192.0.2.0/24, with no host bits set',
    );
  return { name, value };
}

function unknownWord(word: string): SshwireError {
  const meant = closestName(word.replace(/=.*/s, '='), [...SWITCHES.keys(), 'force-command=', 'source-address=']);
  return new SshwireError(
    'malformed',
    `${quoteName(word)} is not a certificate option${meant ? `; use ${meant}` : ''}`,
  );
}
