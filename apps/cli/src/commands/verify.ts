import { parseMessageSignature, type VerifiedMessage } from '@sshwire/sshsig';
import { findPrincipals, isAllowedSigner, parseAllowedSigners, verifyAllowedSigner } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { type Command, Option } from 'commander';
import { time } from '../arguments.js';
import { examples } from '../help.js';
import { paint } from '../io/colour.js';
import { note, print } from '../io/output.js';
import { readWith } from '../io/read.js';
import { readPlainKeys } from '../keys/key-lists.js';
import { checkSignature } from '../signatures/check.js';
import { goodSignatureLine, requireNotRevoked } from '../signatures/verdict.js';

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
    .addHelpText(
      'after',
      examples(
        'verify --key alice.pub release.tar.gz',
        'verify -f allowed_signers -I alice@example.com release.tar.gz',
      ),
    )
    .action(async (file: string, flags: VerifyFlags, command: Command) => {
      if (flags.key === undefined && flags.allowedSigners === undefined)
        command.error('error: say whom to accept, with --key or --allowed-signers');
      if (file === '-' && flags.signature === undefined) command.error('error: standard input needs --signature');
      await verifyFile(file, flags);
    });
}

export async function verifyFile(file: string, flags: VerifyFlags): Promise<void> {
  const { namespace, key, allowedSigners } = flags;
  const signature = await readWith(flags.signature ?? `${file}.sig`, parseMessageSignature);
  // An allowed_signers file has its say afterwards, so that its refusal can give a reason.
  const signers = allowedSigners === undefined ? await readPlainKeys(key ?? '') : () => true;
  const verified = await checkSignature(file, signature, { namespace, signers });
  await requireNotRevoked(verified, flags.krl);
  const principal = allowedSigners === undefined ? undefined : await allowedPrincipal(allowedSigners, verified, flags);
  await print(paint('green', goodSignatureLine(verified, principal)));
}

function allowedPrincipal(
  file: string,
  { signer: key, namespace }: VerifiedMessage,
  { principal, at: now }: VerifyFlags,
): Promise<string> {
  return readWith(file, (bytes) => {
    const allowed = parseAllowedSigners(bytes);
    for (const { line, message } of allowed.problems) note(`${file}: ${message} (line ${line})`);
    const listed = allowed.entries.flatMap((entry) => entry.principals);
    const candidates =
      principal === undefined ? [...findPrincipals(allowed, { key, now }), ...listed].filter(Boolean) : [principal];
    const chosen =
      candidates.find((name) => isAllowedSigner(allowed, { key, namespace, now, principal: name })) ?? candidates[0];
    if (chosen === undefined) throw new SshwireError('untrusted', 'the file lists no signer');
    verifyAllowedSigner(allowed, { key, namespace, now, principal: chosen });
    return chosen;
  });
}
