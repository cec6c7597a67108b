import { parseCertificate, type VerifiedCertificate, verifyCertificate } from '@sshwire/certs';
import { lowerCaseHost } from '@sshwire/certs/match';
import { fingerprint } from '@sshwire/keys';
import { printable } from '@sshwire/wire/support';
import type { Command } from 'commander';
import { collect, time } from '../../arguments.js';
import { examples } from '../../help.js';
import { paint } from '../../io/colour.js';
import { displayName } from '../../io/failure.js';
import { jsonLine, print } from '../../io/output.js';
import { readWith } from '../../io/read.js';
import { readExactKeys, readRevocations, requirePlain } from '../../keys/key-lists.js';

interface Options {
  readonly ca: string;
  readonly principal: string;
  readonly host?: boolean;
  readonly at?: Date;
  readonly sourceAddress?: string;
  readonly enforce?: readonly string[];
  readonly krl?: string;
  readonly allowWeakAlgorithms?: boolean;
  readonly allowEmptyPrincipals?: boolean;
  readonly json?: boolean;
}

export function addVerifyCertificate(cert: Command): void {
  cert
    .command('verify')
    .description('decide whether a certificate admits a user or host')
    .argument('<file>', 'the certificate')
    .requiredOption('-s, --ca <file>', 'the public keys of the CAs to trust')
    .requiredOption('-n, --principal <name>', 'the user or host name')
    .helpOption('--help')
    .option('-h, --host', 'expect a host certificate')
    .option('--at <time>', 'judge at this time, as YYYYMMDD[HHMM[SS]][Z]', time)
    .option('--source-address <address>', "the peer's IP address")
    .option('--enforce <option>', 'accept this critical option, which you will apply; may be repeated', collect)
    .option('--krl <file>', 'a revocation list')
    .option('--allow-weak-algorithms', 'accept SHA-1 and DSA signatures, and RSA under 1024 bits')
    .option('--allow-empty-principals', 'accept a certificate that names no one')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', examples('cert verify --ca ca.pub -n alice id_ed25519-cert.pub'))
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  const policy = {
    ...options,
    authorities: (await readExactKeys(options.ca)).map(requirePlain),
    isRevoked: await readRevocations(options.krl),
    role: options.host ? 'host' : 'user',
    principal: options.host ? lowerCaseHost(options.principal) : options.principal,
    now: options.at,
    enforcedOptions: options.enforce,
  } as const;
  const verified = await readWith(file, (bytes) => verifyCertificate(parseCertificate(bytes), policy));
  if (options.json) return print(jsonLine({ file, role: policy.role, ...factsOf(verified) }));
  const verdict = `${displayName(file)}: valid for the ${policy.role} ${verified.principal}, by the CA ${fingerprint(verified.authority)}`;
  await print(paint('green', printable(verdict)), ...(options.host ? [] : restrictionLines(verified).map(printable)));
}

function factsOf({
  publicKey,
  authority,
  serial,
  principal,
  keyId,
  permissions,
  forceCommand,
  touchRequired,
  verifyRequired,
}: VerifiedCertificate): object {
  const identity = {
    principal,
    keyId,
    serial: String(serial),
    fingerprint: fingerprint(publicKey),
    caFingerprint: fingerprint(authority),
  };
  return { ...identity, permissions, forceCommand: forceCommand ?? null, touchRequired, verifyRequired };
}

function restrictionLines({ permissions, criticalOptions }: VerifiedCertificate): string[] {
  const permitted = Object.entries(permissions).flatMap(([name, isPermitted]) => (isPermitted ? name : []));
  const options = criticalOptions.map(
    ({ name, value }) => `  Requires  ${name}${value === undefined ? '' : ` "${value}"`}`,
  );
  return [`  Permits   ${permitted.join(', ') || 'nothing more'}`, ...options];
}
