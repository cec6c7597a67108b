import type { Vocabulary } from '@sshwire/wire/support';
import type { CertificateRequestInput } from '../issue.js';
import { FOREVER } from '../validity.js';
import { PERMISSION_WORDS } from './options.js';
import type { Times } from './times.js';

export type AnyRequest = Omit<CertificateRequestInput, 'validity'> & Times;

const sets =
  (name: string) =>
  (value: unknown, { criticalOptions = {} }: AnyRequest): boolean => {
    const given = Array.isArray(criticalOptions)
      ? criticalOptions.find((option) => option.name === name)?.value
      : Reflect.get(Object(criticalOptions), name);
    return !value || String(given) === String(value);
  };

/** What people write in a request, which a certificate would not carry. */
export const REQUEST_VOCABULARY: Vocabulary<AnyRequest> = {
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
  isHarmless(value, meant, request) {
    if (value === meant || (Array.isArray(meant) && meant.includes(value))) return true;
    // Two sets of options must agree. Any other member may be the caller's own spelling of one that it has converted.
    const isOptions = meant !== undefined && (meant === request.criticalOptions || meant === request.extensions);
    if (isOptions)
      return String(Object.entries(Object(value))) === String(Object.entries(Object(meant))) && !Array.isArray(value);
    return meant !== undefined && !isRenewal(request);
  },
  otherWords: [
    {
      words: /^(?:forced?)?(?:command|cmd)$/,
      typosOf: ['forceCommand'],
      use: "criticalOptions: { 'force-command': … }",
      isHarmless: sets('force-command'),
    },
    {
      words: /^(?:from|cidrs?|(?:source|allowed)(?:address(?:es)?|ips?|cidrs?))$/,
      typosOf: ['sourceAddress'],
      use: "criticalOptions: { 'source-address': … }",
      isHarmless: (value, request) =>
        !String(value)
          .split(/[\s,]+/)
          .some(isPlace) || sets('source-address')(value, request),
    },
    {
      words: /^verifyrequired$/,
      typosOf: ['verifyRequired'],
      use: "criticalOptions: { 'verify-required': true }",
      isHarmless: sets('verify-required'),
    },
    {
      words: new RegExp(`^(?:options|critical(?:opts)?|permissions?|restrict(?:ions?)?|no${PERMISSION_WORDS})$`),
      use: 'criticalOptions and extensions',
      isHarmless: (value) => !value,
    },
    {
      words: new RegExp(`^(?:permit|allow)?${PERMISSION_WORDS}$`),
      use: 'extensions',
      isHarmless: (value) => value === true,
    },
    {
      words: /^(?:valid(?:from|since)|notbefore|startsat)$/,
      typosOf: ['validFrom'],
      use: 'validAfter',
      isHarmless: (value, { validAfter }) => isSameTime(value, validAfter),
    },
    {
      words: /^(?:valid(?:until|to|till)|notafter|expir(?:es|y|ation)(?:at|time|date)?)$/,
      use: 'validBefore',
      isHarmless: (value, { validBefore }) => isSameTime(value, validBefore),
    },
    {
      words: /^validity$/,
      typosOf: ['validity'],
      use: 'either validity or validBefore',
      isHarmless: (_, request) => request.validBefore === undefined || hasOwnEnd(request),
    },
    {
      words: /^(?:ttl|lifetime|validfor|expiresin)$/,
      use: 'validBefore',
      isHarmless: (_, request) => hasOwnEnd(request),
    },
    {
      words: /^serial(?:number|no)$/,
      use: 'serial',
      isHarmless: (value, { serial }) => /\D/.test(String(value)) || String(value) === String(serial),
    },
  ],
};

/** An address, a network, a pattern or a full host name, where a caller's own `from` is mostly a person. */
function isPlace(word: string): boolean {
  return /^!?(?:[\d.]{7,}|(?=.*::|(?:.*:){7})[\da-f:.]+|[\w.:?-]*\*[\w.:*?-]*|(?:[\w-]{2,}\.){2,}[a-z]+)(?:\/\d+)?$/i.test(
    word,
  );
}

function hasOwnEnd(request: AnyRequest): boolean {
  return ![undefined, 'forever', FOREVER, endOfRenewed(request)].includes(request.validBefore);
}

/** An old certificate that is spread into a request gives every member, so there being given proves nothing. */
function isRenewal(request: AnyRequest): boolean {
  return 'signatureKey' in request;
}

/** The old certificate's own end, if the request may still have it: that is a bigint, where a new one is mostly a Date. */
function endOfRenewed(request: AnyRequest): unknown {
  return isRenewal(request) && typeof request.validBefore === 'bigint' ? request.validBefore : undefined;
}

/** A caller's own record may hold the time as text, or as a count of seconds or milliseconds. */
function isSameTime(value: unknown, time: AnyRequest['validBefore']): boolean {
  const seconds = typeof time === 'bigint' ? Number(time) : Math.floor(Number(time) / 1000);
  const count = typeof value === 'string' ? Date.parse(value) : Number(value);
  return value === time || count === seconds || Math.floor(count / 1000) === seconds;
}
