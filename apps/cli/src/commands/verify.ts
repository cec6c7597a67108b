import { existsSync } from 'node:fs';
import { plainKeyOf } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import { type MessageSignature, parseMessageSignature, type VerifiedMessage } from '@sshwire/sshsig';
import { findPrincipals, parseAllowedSigners, verifyAllowedSigner } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { type Command, Option } from 'commander';
import { time } from '../arguments.js';
import { examples } from '../help.js';
import { paint } from '../io/colour.js';
import { Refusal } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { readListWith, readWith } from '../io/read.js';
import { readKeys, readRevocations, requirePlain } from '../keys/key-lists.js';
import { checkSignature } from '../signatures/check.js';
import { goodSignatureLine } from '../signatures/verdict.js';

export interface VerifyFlags {
  readonly signature?: string | undefined;
  readonly namespace: string;
  readonly key?: string | undefined;
  readonly allowedSigners?: string | undefined;
  readonly principal?: string | undefined;
  readonly krl?: string | undefined;
  readonly at?: Date | undefined;
}

export function addVerify(program: Command): void {
  program
    .command('verify')
    .description('check the signature of a file')
    .argument('<file>')
    .option('-s, --signature <file>', 'the signature (default: beside the file, ending in .sig)')
    .addOption(
      new Option('-k, --key <file>', 'accept the public keys in this file').conflicts([
        'allowedSigners',
        'principal',
        'at',
      ]),
    )
    .option('-f, --allowed-signers <file>', 'accept the signers in this allowed_signers file')
    .option('-I, --principal <name>', 'accept only this signer of that file')
    .option('-n, --namespace <name>', 'what the signature must be for', 'file')
    .option('-r, --krl <file>', 'a revocation list, or a file of revoked keys')
    .option('--at <time>', 'judge validity at this time, as YYYYMMDD[HHMM[SS]][Z]', time)
    .option('--json', 'print a good signature as a JSON object')
    .addHelpText(
      'after',
      examples(
        'verify --key alice.pub release.tar.gz',
        'verify -f allowed_signers -I alice@example.com release.tar.gz',
      ),
    )
    .action(async (file: string, flags: VerifyFlags & { readonly json?: boolean }, command: Command) => {
      if (flags.signature === undefined) requireNotTheSignature(file);
      if (flags.key === undefined && flags.allowedSigners === undefined)
        command.error('error: say whom to accept, with --key or --allowed-signers');
      if (file === '-' && flags.signature === undefined) command.error('error: standard input needs --signature');
      const signature = await readWith(flags.signature ?? `${file}.sig`, parseMessageSignature);
      const { verified, principal } = await verifyFile(file, signature, flags, [flags.krl]);
      await print(
        flags.json ? asJson(file, verified, principal) : paint('green', goodSignatureLine(verified, principal)),
      );
    });
}

function requireNotTheSignature(file: string): void {
  if (!file.endsWith('.sig') || existsSync(`${file}.sig`)) return;
  throw new Refusal(
    `${file}: name the message, such as ${file.slice(0, -4)}, and not its signature; --signature names that`,
  );
}

function asJson(
  file: string,
  { signer, publicKey, namespace }: VerifiedMessage,
  principal: string | undefined,
): string {
  return jsonLine({
    file,
    namespace,
    principal: principal ?? null,
    type: signer.type,
    fingerprint: fingerprint(publicKey),
  });
}

export async function verifyFile(
  file: string,
  signature: MessageSignature,
  flags: VerifyFlags,
  revocationLists: readonly (string | undefined)[],
): Promise<{ verified: VerifiedMessage; principal: string | undefined }> {
  const { namespace, key, allowedSigners } = flags;
  // An allowed_signers file has its say afterwards, so that its refusal can give a reason.
  const signers = allowedSigners === undefined ? (await readKeys(key ?? '')).map(requirePlain) : () => true;
  const lists = await Promise.all(revocationLists.map(readRevocations));
  const verified = await checkSignature(file, signature, {
    namespace,
    signers,
    isRevoked: (signer) => lists.some((isRevoked) => isRevoked(signer)),
  });
  const principal = allowedSigners === undefined ? undefined : await allowedPrincipal(allowedSigners, verified, flags);
  return { verified, principal };
}

function allowedPrincipal(
  file: string,
  { signer: key, namespace }: VerifiedMessage,
  { principal, at: now }: VerifyFlags,
): Promise<string> {
  return readListWith(file, (bytes) => {
    const allowed = parseAllowedSigners(bytes);
    for (const { line, message } of allowed.problems) note(`${file}: ${message} (line ${line})`);
    const chosen =
      principal ??
      findPrincipals(allowed, { key, namespace, now }).find((name) => name !== '' && !name.startsWith('!'));
    if (chosen === undefined) {
      throw new SshwireError(
        'untrusted',
        `no line lets the key ${fingerprint(plainKeyOf(key))} sign in this namespace at this time`,
      );
    }
    verifyAllowedSigner(allowed, { key, namespace, now, principal: chosen });
    return chosen;
  });
}
