import { isNetworkList } from '@sshwire/text/match';
import { decode, encode, SshwireError, sshText } from '@sshwire/wire';
import { encodeText, toHex } from '@sshwire/wire/bytes';
import { attempt, quoteName, refuseSlips, requireOptions, type Vocabulary } from '@sshwire/wire/support';
import type { CertificateOption } from '../certificate.js';
import { optionCodec } from '../option.js';
import { hasFlag, PERMISSION_EXTENSIONS, singleValue } from '../restrictions.js';

/** Options by name, with `true` for a flag; or a list, such as another certificate's. */
export type OptionsInput =
  | Readonly<Record<string, string | boolean | undefined>>
  | readonly { readonly name: string; readonly value?: string; readonly data?: Uint8Array }[];

type Section = 'criticalOptions' | 'extensions';

const VALUED = ['force-command', 'source-address'];
const KNOWN: Readonly<Record<Section, readonly string[]>> = {
  criticalOptions: [...VALUED, 'verify-required'],
  extensions: [...Object.values(PERMISSION_EXTENSIONS), 'no-touch-required'],
};
const KNOWN_NAMES = [...KNOWN.criticalOptions, ...KNOWN.extensions];

export const PERMISSION_WORDS = '(?:pty|(?:port|agent|x11|tcp)forwarding|userrc)';

const OPTION_NAMES: Vocabulary<object> = {
  names: KNOWN_NAMES,
  isHarmless: (value, meant) => value === meant,
  otherWords: [
    {
      words: new RegExp(`^(?:no(?:permit)?${PERMISSION_WORDS}|restrict|clear)$`),
      use: "extensions that list only what is permitted, or set one to false, as in { 'permit-pty': false }",
      isHarmless: (value) => value === false,
    },
    { words: new RegExp(`^(?:allow)?${PERMISSION_WORDS}$`), use: "the extension's full name, such as 'permit-pty'" },
    // A name of one's own has a domain. These only look like a way to take a permission away.
    {
      words: /^no[^@]*(?:tty|pty|fo?r?ward|x11|agent|userrc)[^@]*$/,
      use: "{ 'permit-…': false }",
      isHarmless: (value) => value === false,
    },
    {
      words: /^permit(?:x11|tty|agent|port|(?:tcp)?forwarding)$/,
      use: "the extension's exact name, such as 'permit-port-forwarding'",
      isHarmless: (value) => value !== false,
    },
    { words: /^command$/, use: "'force-command' in criticalOptions" },
    { words: /^from$/, use: "'source-address' in criticalOptions" },
  ],
};

/** The options of one section in ssh-keygen's order. Whatever sshd would ignore or could not read is `invalid-argument`. */
export function optionsOf(section: Section, input: OptionsInput): CertificateOption[] {
  const order = ({ name }: CertificateOption): string => toHex(encodeText(name));
  const options = listOf(input)
    .map((option) => decode(optionCodec, encode(optionCodec, option)))
    .sort((left, right) => Number(order(left) > order(right)) - Number(order(left) < order(right)));
  for (const { name } of options) {
    const home = KNOWN.criticalOptions.includes(name) ? 'criticalOptions' : 'extensions';
    if (KNOWN_NAMES.includes(name) && home !== section)
      throw invalid(`${name} has no effect in ${section}; put it in ${home}`);
  }
  const fault = attempt(() => requireUsable(options));
  if (fault) throw invalid(fault.reason);
  return options;
}

function listOf(input: OptionsInput): CertificateOption[] {
  if (Array.isArray(input)) {
    const options = input.map(requireOptions).map(({ name, value, data }) => ({
      name,
      data: value === undefined ? (data ?? dataOf(true)) : dataOf(value),
    }));
    refuseSlips(Object.fromEntries(options.map(({ name, data }) => [name, data])), OPTION_NAMES);
    return options;
  }
  // A Map has no entries of its own, so its restrictions would vanish without a word.
  if (typeof input !== 'object' || Symbol.iterator in input) throw invalid('options must be an object or an array');
  refuseSlips(input, OPTION_NAMES);
  return Object.entries(input).flatMap(([name, value]) =>
    value === false || value === undefined ? [] : { name, data: dataOf(value) },
  );
}

/** By the rules that verification applies. */
function requireUsable(options: readonly CertificateOption[]): undefined {
  for (const name of KNOWN_NAMES) (VALUED.includes(name) ? singleValue : hasFlag)(options, name);
  const networks = singleValue(options, 'source-address');
  if (networks === undefined || isNetworkList(networks)) return;
  throw invalid(
    `source-address takes addresses and networks such as 192.0.2.0/24, with no host bits or blanks, not ${quoteName(networks)}`,
  );
}

/** A value is a string inside the option's own string, so an empty value differs from a flag. */
function dataOf(value: string | true): Uint8Array {
  return value === true ? new Uint8Array() : encode(sshText, value);
}

export function invalid(reason: string): SshwireError {
  return new SshwireError('invalid-argument', reason);
}
