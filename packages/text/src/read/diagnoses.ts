import { type ErrorCode, SshwireError } from '@sshwire/wire';

const SAMPLE_LENGTH = 16_384;

const DIAGNOSES: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [/^$/, 'malformed', 'the input is empty'],
  [/\$ANSIBLE_VAULT;/, 'wrong-kind', 'this is encrypted with Ansible Vault; "ansible-vault view" prints what it holds'],
  [
    /^B[gw]IAAA|^.\cB\0\0.{4}[RD]S[AS]/s,
    'unsupported',
    'this is a Microsoft key blob; "openssl rsa -inform MSBLOB" converts it',
  ],
  [/\0/, 'malformed', 'this is binary data of a kind that SSH does not use'],
  [
    /\b(?:SHA\d+:[a-z\d+/]{27}|(?:[0-9a-f]{2}:){15}[0-9a-f]{2})/i,
    'wrong-kind',
    'this is a fingerprint, and the key cannot be recovered from it; use the .pub file',
  ],
  [/\b\d{3,5} \d{1,10} \d{100}/, 'wrong-kind', 'this is an SSH-1 key, which nothing accepts any more; make a new key'],
  [/-{4} ?END |Private-MAC:/, 'truncated', 'the text is cut short at its start; copy all of it again'],
  [
    /[-\u2010-\u2015] ?BEGIN /,
    'malformed',
    'the BEGIN line is damaged; it needs all its plain dashes and no # before it',
  ],
  [/\b(?:LS0tL|UHVUVFkt|c3NoL|ZWNkc2Et)/, 'malformed', 'the key is encoded in base64 once more; decode it first'],
  [/^AAAA[B-Q]/, 'malformed', 'the key type is missing before the base64; copy the whole line again'],
  [/^(?:b3BlbnNzaC1rZXk|U1NIU0lH|MI[G-I])/, 'truncated', 'the BEGIN and END lines are missing; copy all of it again'],
  [
    /^(?:ssh|ecdsa|sk)-\S*(?:\s+A\S{0,6})?$/,
    'truncated',
    'the key is cut short after its type; copy the whole line again',
  ],
  [/^(?:ssh|ecdsa|sk)-/, 'malformed', 'what follows the key type is not a key in base64; copy the whole line again'],
  // RSAKeyValue, RSAParameters, and their like for DSA and ECDSA.
  [/<\w+SA[KP]/, 'unsupported', 'this is a .NET XML key; export it as PEM'],
  [
    /^["']?(?:[/~]|file:\/|(?:\.\.?|[A-Z]:|[%$]\S+)[/\\])|^\S*(?:\.p(?:ub|em|pk)|id_\w+)$/,
    'wrong-kind',
    'this is a path; pass the contents of that file',
  ],
  [/(?:[0-9A-F]{8}\s+){8}/i, 'unsupported', 'this is a hex dump, as routers print; export the key as PEM'],
  [/^\{/, 'malformed', 'this is neither a whole JSON Web Key nor JSON with an SSH key on a line of its own'],
];

/** Names what people give by mistake. The text is never quoted, as it could be a secret. */
export function whyNothingIsFound(text: string): SshwireError {
  const sample = text.trim().slice(0, SAMPLE_LENGTH);
  const [, code, reason] = DIAGNOSES.find(([pattern]) => pattern.test(sample)) ?? [];
  return new SshwireError(code ?? 'malformed', reason ?? 'no SSH key, certificate or signature was found');
}
