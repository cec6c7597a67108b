// What each operation of -Y does.
import { existsSync } from 'node:fs';
import { formatCertificate, isCertificate } from '@sshwire/certs';
import { formatPublicKey } from '@sshwire/keys';
import { type MessageSignature, parseMessageSignature, signMessage, type VerifiedMessage } from '@sshwire/sshsig';
import { openSshObjection, readEnvelope } from '@sshwire/text';
import { findPrincipals, matchPrincipals, parseAllowedSigners } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import { CommanderError } from 'commander';
import { verifyFile } from '../commands/verify.js';
import { Refusal, report } from '../io/failure.js';
import { note, print, printFile } from '../io/output.js';
import { readAnswer, readListWith, readWith } from '../io/read.js';
import { deliver, requireNotAnInput, requireWritable } from '../io/write.js';
import { loadSigner } from '../keys/signer.js';
import { checkSignature } from './check.js';
import { readMessage } from './message-file.js';
import { goodSignatureLine } from './verdict.js';

export interface Settings {
  readonly verifyTime?: Date;
  readonly hash?: 'sha256' | 'sha512';
  readonly printsKey?: boolean;
}

export interface Call {
  readonly flags: Readonly<
    Partial<Record<'n' | 'f' | 'I' | 's' | 'P', string> & Record<'q' | 'U', boolean> & { r: readonly string[] }>
  >;
  readonly settings: Settings;
  readonly files: readonly string[];
  required(flag: 'n' | 'f' | 'I' | 's'): string;
}

type Operation = 'sign' | 'verify' | 'check-novalidate' | 'find-principals' | 'match-principals';

export const OPERATIONS: Readonly<Record<Operation, (call: Call) => Promise<void>>> = {
  sign,
  verify: (call) => announce(call, verify(call)),
  'check-novalidate': (call) => announce(call, checkWithoutTrust(call)),
  async 'find-principals'({ settings, required }) {
    const { signer } = await readSignature(required('s'));
    const file = await readListWith(required('f'), parseAllowedSigners);
    await printPrincipals(findPrincipals(file, { key: signer, now: settings.verifyTime }));
  },
  async 'match-principals'({ required }) {
    await printPrincipals(matchPrincipals(await readListWith(required('f'), parseAllowedSigners), required('I')));
  },
};

async function sign({ flags, settings: { hash = 'sha512' }, files, required }: Call): Promise<void> {
  const [key, namespace] = [required('f'), required('n')];
  if (files.length > 1 && files.includes('-')) throw new Refusal('Cannot sign mix of paths and standard input');
  const progress = flags.q ? () => {} : note;
  const { signer, certificate } = await loadSigner(key, {
    alwaysAsk: true,
    agentOnly: flags.U,
    givenPassphrase: flags.P,
  });
  for (const file of files.length > 0 ? files : ['-']) {
    const output = file === '-' ? '-' : `${file}.sig`;
    progress(file === '-' ? 'Signing data on standard input' : `Signing file ${file}`);
    const { digest } = await readMessage(file, hash);
    requireNotAnInput(output, file, key);
    const force = output !== '-' && existsSync(output) && (await mayOverwrite(output));
    requireWritable(output, { force });
    await deliver(output, await signMessage(signer, digest, { namespace, certificate }), { force });
    if (output !== '-') progress(`Write signature to ${output}`);
  }
}

async function mayOverwrite(file: string): Promise<boolean> {
  await printFile(`${printable(file)} already exists.\nOverwrite (y/n)? `);
  if (/^y/i.test(readAnswer())) return true;
  throw new Refusal(`${file}: the file exists already, and was kept`);
}

async function verify({ flags, settings, required }: Call): Promise<Verdict> {
  const claim = { namespace: required('n'), allowedSigners: required('f'), principal: required('I') };
  return verifyFile('-', await readSignature(required('s')), { ...claim, at: settings.verifyTime }, flags.r ?? []);
}

async function checkWithoutTrust({ required }: Call): Promise<Verdict> {
  const policy = { namespace: required('n'), signers: () => true };
  return { verified: await checkSignature('-', await readSignature(required('s')), policy) };
}

interface Verdict {
  readonly verified: VerifiedMessage;
  readonly principal?: string | undefined;
}

/** git reads its verdict from the start of our output, so a refusal must open with our words and never a file's. */
async function announce({ flags, settings }: Call, verdict: Promise<Verdict>): Promise<void> {
  try {
    const { verified, principal } = await verdict;
    const { signer } = verified;
    if (!flags.q) await print(goodSignatureLine(verified, principal));
    if (settings.printsKey) await print(isCertificate(signer) ? formatCertificate(signer) : formatPublicKey(signer));
  } catch (error) {
    if (error instanceof CommanderError) throw error;
    report(error);
    if (!flags.q) await print('Could not verify signature.');
  }
}

/** A commit holds its signature, so a layout that we mended would be an altered commit that ssh-keygen calls bad. */
function readSignature(file: string): Promise<MessageSignature> {
  return readWith(file, (bytes) => {
    const { envelope } = readEnvelope(bytes, ['signature']);
    const objection = envelope.format === 'pem' ? openSshObjection(bytes, envelope) : 'it is not armoured';
    if (objection) throw new SshwireError('malformed', `ssh-keygen would refuse this signature, as ${objection}`);
    return parseMessageSignature(bytes);
  });
}

function printPrincipals(principals: readonly string[]): Promise<void> {
  if (principals.length === 0) throw new Refusal('No principal matched.');
  return print(...principals.map(printable));
}
