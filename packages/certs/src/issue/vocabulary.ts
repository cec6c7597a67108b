import type { Vocabulary } from '@sshwire/wire/support';
import type { CertificateRequest } from '../issue.js';
import { PERMISSION_WORDS } from './options.js';

const sets =
  (name: string) =>
  (value: unknown, { criticalOptions = {} }: CertificateRequest): boolean => {
    const given = Array.isArray(criticalOptions)
      ? criticalOptions.find((option) => option.name === name)?.value
      : Reflect.get(Object(criticalOptions), name);
    return value === false || String(given) === String(value);
  };

/** What people write in a request, which a certificate would not carry. */
export const REQUEST_VOCABULARY: Vocabulary<CertificateRequest> = {
  names: [
    'publicKey',
    'role',
    'keyId',
    'principals',
    'validAfter',
    'validBefore',
    'serial',
    'criticalOptions',
    'extensions',
  ],
  // An old certificate that is spread into the request gives every member, so being given is not enough.
  isHarmless: (value, meant) => value === meant || (Array.isArray(meant) && meant.includes(value)),
  otherWords: [
    {
      words: /^(?:forced?)?command$/,
      use: "criticalOptions: { 'force-command': … }",
      isHarmless: sets('force-command'),
    },
    {
      words: /^(?:from|cidrs?|(?:source|allowed)(?:address(?:es)?|ips?|cidrs?))$/,
      use: "criticalOptions: { 'source-address': … }",
      isHarmless: sets('source-address'),
    },
    {
      words: /^verifyrequired$/,
      use: "criticalOptions: { 'verify-required': true }",
      isHarmless: sets('verify-required'),
    },
    {
      words: new RegExp(
        `^(?:options|critical|permissions|restrict(?:ions?)?|(?:no|permit|allow)?${PERMISSION_WORDS})$`,
      ),
      use: 'criticalOptions and extensions',
    },
    {
      words: /^(?:valid(?:from|since)|notbefore|startsat)$/,
      use: 'validAfter',
      isHarmless: (value, { validAfter }) => isSameTime(value, validAfter),
    },
    {
      words: /^(?:valid(?:until|to|till)|notafter|expir(?:es|y|ation)(?:at|time|date)?)$/,
      use: 'validBefore',
      isHarmless: (value, { validBefore }) => isSameTime(value, validBefore),
    },
    {
      words: /^(?:ttl|lifetime|validity|validfor|expiresin)$/,
      use: 'validBefore',
      isHarmless: (_, { validBefore = 'forever' }) => validBefore !== 'forever',
    },
    {
      words: /^serial(?:number|no)$/,
      use: 'serial',
      isHarmless: (value, { serial }) => String(value) === String(serial),
    },
  ],
};

/** A caller's own record may hold the time as text, or as a count of seconds or milliseconds. */
function isSameTime(value: unknown, time: Date | bigint | 'forever' | undefined): boolean {
  const seconds = typeof time === 'bigint' ? Number(time) : Math.floor(Number(time) / 1000);
  const count = typeof value === 'string' ? Date.parse(value) : Number(value);
  return value === time || count === seconds || Math.floor(count / 1000) === seconds;
}
