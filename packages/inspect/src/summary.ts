import { FOREVER } from '@sshwire/certs';
import { describeTime } from '@sshwire/certs/match';
import type {
  CertificateFinding,
  ErrorFinding,
  Finding,
  KeyFacts,
  KrlFinding,
  LineFacts,
  OptionFacts,
  PrivateKeyFinding,
  SignatureFinding,
} from './finding.js';
import { formatKdf } from './kinds/private-key.js';

/** A finding in words. The values come from the file: pass them through `printable` before showing them. */
export interface Summary {
  readonly title: string;
  readonly rows: readonly SummaryRow[];
}

export interface SummaryRow {
  readonly name: string;
  readonly values: readonly string[];
}

type Rows = Readonly<Record<string, string | readonly string[] | false | undefined>>;

const FORMAT_NAMES: Readonly<Record<string, string>> = {
  openssh: 'OpenSSH',
  rfc4716: 'RFC 4716',
  pkcs1: 'PKCS#1',
  spki: 'SPKI',
  pkcs8: 'PKCS#8',
  pem: 'PEM',
  ppk2: 'PPK 2',
  ppk3: 'PPK 3',
  sshcom: 'ssh.com',
  dropbear: 'Dropbear',
  krl: 'KRL',
  jwk: 'JWK',
  wire: 'binary',
};

/** What to show a person about a finding, besides its warnings. Never fails. */
export function summarize(finding: Exclude<Finding, ErrorFinding>): Summary {
  const [noun, rows] = describe(finding);
  return {
    title: `${noun} (${FORMAT_NAMES[finding.format] ?? finding.format} format)`,
    rows: Object.entries(rows).flatMap(([name, value]) =>
      value && value.length > 0 ? [{ name, values: [value].flat() }] : [],
    ),
  };
}

function describe(finding: Exclude<Finding, ErrorFinding>): [noun: string, rows: Rows] {
  switch (finding.kind) {
    case 'public-key':
      return ['public key', { ...lineRows(finding), ...keyRows(finding) }];
    case 'signature':
      return ['signature', signatureRows(finding)];
    case 'agent-message': {
      const keys = finding.keys.map(({ type, fingerprint }) => `${fingerprint ?? 'a key'} (${type})`);
      return ['agent message', { Message: finding.message, Keys: keys, Constraints: finding.constraints }];
    }
    case 'ssh-config':
      return ['client configuration', { Hosts: finding.hosts, Includes: finding.includes }];
    case 'krl':
      return ['key revocation list', krlRows(finding)];
    case 'private-key':
      return ['private key', privateKeyRows(finding)];
    case 'certificate':
      return [
        `${finding.role} certificate`,
        { ...lineRows(finding), ...keyRows(finding), ...certificateRows(finding) },
      ];
  }
}

function keyRows({ type, bits, fingerprint, application, comment }: KeyFacts): Rows {
  return {
    Type: bits === null ? type : `${type}, ${bits} bits`,
    Fingerprint: fingerprint,
    Application: application,
    Comment: comment,
  };
}

function privateKeyRows(finding: PrivateKeyFinding): Rows {
  return {
    ...(finding.type === null ? { Type: 'hidden until it is unlocked', Comment: finding.comment } : keyRows(finding)),
    Encryption: finding.kdf ? `${finding.cipher}, with ${formatKdf(finding.kdf)}` : 'none',
    Certificate: finding.hasCertificate && 'included',
  };
}

function certificateRows(finding: CertificateFinding): Rows {
  return {
    'Key ID': `"${finding.keyId}"`,
    Serial: finding.serial,
    Principals: orNone(finding.principals),
    Valid:
      formatValidity(BigInt(finding.validAfter), BigInt(finding.validBefore)) + (finding.expired ? ' (EXPIRED)' : ''),
    'Critical options': orNone(finding.criticalOptions.map(formatOption)),
    Extensions: orNone(finding.extensions.map(formatOption)),
    'Signing CA': `${finding.caFingerprint} (${finding.signatureAlgorithm})`,
    Signature: finding.signatureValid
      ? ['valid', 'A valid signature is not trust: check that the CA is yours.']
      : 'NOT VALID',
  };
}

function lineRows({ marker, hosts, signers, options }: LineFacts): Rows {
  const names = hosts?.map((host) => (host.startsWith('|') ? '(hashed)' : host));
  return { Marker: marker && `@${marker}`, Hosts: names, Signers: signers, Options: options };
}

function signatureRows(finding: SignatureFinding): Rows {
  return {
    ...keyRows(finding),
    Certificate: finding.hasCertificate && 'included',
    Namespace: finding.namespace,
    Algorithm: `${finding.signatureAlgorithm} over ${finding.hash}`,
    Signature: 'not checked, as that needs the message and a signer whom you trust',
  };
}

function krlRows({ version, generatedAt, comment, keyCount, certificates }: KrlFinding): Rows {
  return {
    Version: version,
    Generated: describeTime(BigInt(generatedAt)),
    Comment: comment,
    'Revoked keys': String(keyCount),
    'Revoked certificates': orNone(
      certificates.map(
        (facts) =>
          `${facts.serialCount} by serial and ${facts.keyIdCount} by key ID, from ${facts.caFingerprint ?? 'any CA'}`,
      ),
    ),
  };
}

function formatValidity(validAfter: bigint, validBefore: bigint): string {
  const from = validAfter > 0n ? `from ${describeTime(validAfter)}` : '';
  const until = validBefore < FOREVER ? `until ${describeTime(validBefore)}` : '';
  return `${from} ${until}`.trim() || 'forever';
}

function formatOption({ name, value, data }: OptionFacts): string {
  if (value !== undefined) return `${name} "${value}"`;
  return data ? `${name} (data ${data})` : name;
}

function orNone(values: readonly string[]): readonly string[] {
  return values.length > 0 ? values : ['(none)'];
}
