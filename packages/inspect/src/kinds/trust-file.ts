import { isCertificate, type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { describeTime, isNetworkList, toSeconds } from '@sshwire/certs/match';
import { findEnvelopes, splitField, type TextInput } from '@sshwire/text';
import {
  type AuthorizedKey,
  parseAllowedSigners,
  parseAuthorizedKeys,
  parseKnownHosts,
  type TrustFile,
} from '@sshwire/trust';
import { encode, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { Finding, InspectOptions, LineFacts, TrustFormat } from '../finding.js';
import { inspectCertificate } from './certificate.js';
import { inspectPublicKey } from './public-key.js';

interface Line {
  readonly key: KeyOrCertificate;
  readonly comment?: string | undefined;
}

const FORMATS: readonly TrustFormat[] = ['authorized_keys', 'known_hosts', 'allowed_signers'];

/** Each kind has options or markers of its own. Past those, an e-mail address is a principal and anything else a host. */
const SIGNS: readonly (readonly [RegExp, TrustFormat])[] = [
  [/^[@|]/, 'known_hosts'],
  [
    /^(?:[\w-]+,){0,20}(?:[\w-]+=|(?:restrict|cert-authority|pty|no-[\w-]+|[\w-]+-(?:forwarding|required))(?:,|$))/i,
    'authorized_keys',
  ],
  [/[@\s]/, 'allowed_signers'],
];

/** Which trust file this is, if any: by its name, or else by what stands before most of its keys. */
export function trustFormatOf(input: TextInput, fileName = ''): TrustFormat | undefined {
  const found = attempt(() => [...findEnvelopes(input, keyOrCertificateCodec)]);
  if (found instanceof SshwireError && found.code === 'limit-exceeded') throw found;
  const lines = found instanceof SshwireError ? [] : found;
  const named = FORMATS.find((format) => fileName.split(/[\\/]/).at(-1)?.replaceAll('-', '_').includes(format));
  if (named && lines.every(({ line }) => line !== undefined)) return named;
  // An identity file, as Teleport writes one, lists its CA beside a private key.
  if (lines.some(({ holds }) => holds === 'private-key')) return undefined;
  const votes = lines.flatMap(({ prefix, isPrefixAbove }) =>
    prefix === undefined ||
    (isPrefixAbove && !SIGNS.some(([sign, kind]) => kind !== 'allowed_signers' && sign.test(prefix)))
      ? []
      : (SIGNS.find(([sign]) => sign.test(prefix))?.[1] ?? 'known_hosts'),
  );
  const count = (format: TrustFormat): number => votes.filter((vote) => vote === format).length;
  return votes.length > 0 ? FORMATS.toSorted((left, right) => count(right) - count(left))[0] : undefined;
}

export function inspectTrustFile(input: TextInput, format: TrustFormat, options: InspectOptions): Finding[] {
  const expiry = (last: Date | undefined): string[] =>
    last && toSeconds(last) < toSeconds(options.now ?? new Date())
      ? [`The line expired at ${describeTime(toSeconds(last))}.`]
      : [];

  function findingsOf<Entry extends Line>(
    file: TrustFile<Entry>,
    factsOf: (entry: Entry, text: string) => LineFacts,
    warningsOf: (entry: Entry) => string[] = () => [],
  ): Finding[] {
    const keys = file.entries.map((entry) => {
      const { key, comment, line } = entry;
      const envelope = { format: 'line', type: key.type, body: encode(keyOrCertificateCodec, key), comment } as const;
      const finding = (isCertificate(key) ? inspectCertificate : inspectPublicKey)(envelope, options);
      const facts = factsOf(entry, file.lines[line - 1]?.text.trim() ?? '');
      return { ...finding, format, ...facts, warnings: [...finding.warnings, ...warningsOf(entry)], line };
    });
    const errors = file.problems.map((problem) => ({ kind: 'error', ...problem }) as const);
    return [...keys, ...errors].sort((left, right) => left.line - right.line);
  }

  const written = (parsed: object, text: string): LineFacts =>
    Object.keys(parsed).length > 0 ? { options: splitField(text)[0] } : {};
  if (format === 'known_hosts') {
    return findingsOf(parseKnownHosts(input), ({ hosts, marker }) => ({ hosts, ...(marker && { marker }) }));
  }
  if (format === 'authorized_keys') {
    return findingsOf(
      parseAuthorizedKeys(input),
      (entry, text) => written(entry.options, text),
      (entry) => [...expiry(entry.options.expiryTime), ...deadLineWarnings(entry)],
    );
  }
  return findingsOf(
    parseAllowedSigners(input),
    (entry, text) => ({ signers: entry.principals, ...written(entry.options, splitField(text)[1]) }),
    (entry) => expiry(entry.options.validBefore),
  );
}

function deadLineWarnings({ key, options }: AuthorizedKey): string[] {
  const badNetwork = options.from?.find(
    (item) => item === '' || (item.includes('/') && !isNetworkList(item.replace(/^!/, ''))),
  );
  return [
    isCertificate(key) && 'The line admits no one: list the CA with cert-authority, not a certificate.',
    options.principals && !options.certAuthority && 'The line admits no one: principals= needs cert-authority.',
    badNetwork !== undefined && `In from=, "${badNetwork}" is not a network whose host bits are zero.`,
  ].filter((warning) => typeof warning === 'string');
}
