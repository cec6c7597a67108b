import { statSync } from 'node:fs';
import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { describeTime, isPermittedPeer, toSeconds } from '@sshwire/certs/match';
import { fingerprint } from '@sshwire/keys';
import { systemPath } from '@sshwire/text/node';
import {
  type AuthorizedKey,
  parseAllowedSigners,
  parseAuthorizedKeys,
  parseKnownHosts,
  type TrustFile,
} from '@sshwire/trust';
import { type AccessFault, strictModesFaults } from '@sshwire/trust/node';
import type { TrustFormat } from '../../finding.js';
import { command, EDIT_LINE, path } from './fixes.js';
import { type Observation, type Problem, type Sighting, sentence } from './problem.js';
import { type Fault, repeatedLines } from './repeats.js';

const STICKY = 0o1000;

export const TRUST_FORMATS: readonly TrustFormat[] = ['authorized_keys', 'known_hosts', 'allowed_signers'];

export function auditTrustFile(file: string, bytes: Uint8Array, format: TrustFormat): Observation[] {
  const located = (faults: readonly Fault[]): Problem[] => faults.map((fault) => ({ ...fault, file, fix: EDIT_LINE }));
  const sighting = ({ key, line }: { key: KeyOrCertificate; line: number }, fix = EDIT_LINE): Sighting => ({
    file,
    line,
    key: plainKeyOf(key),
    subject: 'The key',
    fix,
  });

  if (format === 'known_hosts') {
    const { entries, ...parsed } = parseKnownHosts(bytes);
    const uses = entries.map(({ key, line, hosts, marker }) => ({ key, line, role: [marker, hosts], options: {} }));
    return [
      ...located([...skippedLines(parsed), ...repeatedLines(uses, 'any')]),
      ...entries.filter(({ marker }) => marker !== 'revoked').map((entry) => sighting(entry)),
    ];
  }
  if (format === 'allowed_signers') {
    const { entries, ...parsed } = parseAllowedSigners(bytes);
    const expired = ({ options, line }: (typeof entries)[number]): Fault[] => expiredLine(options.validBefore, line);
    const live = entries.filter((entry) => expired(entry).length === 0);
    const uses = live.map((entry) => ({ ...entry, role: [entry.options.certAuthority, entry.principals] }));
    // Lines with different lists compete for each name that they share.
    const usesByName = live
      .filter(({ principals }) => !principals.some((name) => name.startsWith('!')))
      .flatMap((entry) => entry.principals.map((name) => ({ ...entry, role: [entry.options.certAuthority, name] })));
    const shadowed = repeatedLines(usesByName, 'any').filter(({ code }) => code === 'shadowed');
    return [
      ...located([...skippedLines(parsed), ...repeatedLines(uses, 'any'), ...shadowed, ...entries.flatMap(expired)]),
      ...entries.map((entry) => sighting(entry)),
    ];
  }
  const { entries, ...parsed } = parseAuthorizedKeys(bytes);
  const uses = entries
    .filter((entry) => deadLine(entry).length === 0)
    .map((entry) => ({ ...entry, role: [entry.options.certAuthority] }));
  return [
    ...located([...skippedLines(parsed), ...repeatedLines(uses, 'first'), ...entries.flatMap(deadLine)]),
    ...strictModesFaults(file).map(accessProblem),
    ...entries.map((entry) =>
      sighting(entry, command('sshwire', 'authorized-keys', 'remove', '-f', path(file), fingerprint(entry.key))),
    ),
  ];
}

export function accessProblem({ path: file, cause }: AccessFault): Problem {
  if (cause === 'wrong-owner') {
    const message = 'Its owner is neither the account nor root, so OpenSSH does not use what it holds.';
    return {
      severity: 'high',
      code: 'wrong-owner',
      file,
      message,
      fix: 'Check what it holds, then give it to the account with chown.',
    };
  }
  const message = 'Others may write to it, so OpenSSH does not use what it holds.';
  // A folder such as /tmp is meant to be shared.
  const isShared = (statSync(systemPath(file)).mode & STICKY) !== 0;
  const fix = isShared
    ? 'Move the files out of this shared folder.'
    : (command('chmod', 'go-w', path(file)) ?? 'Take write access away from its group and from others.');
  return { severity: 'high', code: 'open-permissions', file, message, fix };
}

function skippedLines({ problems, lines }: Pick<TrustFile<unknown>, 'problems' | 'lines'>): Fault[] {
  return problems.map(({ line, message }) => ({
    // A revocation that is skipped leaves the key trusted.
    severity: /@revoked/i.test(lines[line - 1]?.text ?? '') ? 'high' : 'medium',
    code: 'skipped-line',
    line,
    message: sentence(`OpenSSH skips or misreads this line: ${message}`),
  }));
}

function expiredLine(end: Date | undefined, line: number): Fault[] {
  if (!end || end >= new Date()) return [];
  return [{ severity: 'low', code: 'expired', line, message: `The line expired at ${describeTime(toSeconds(end))}.` }];
}

function deadLine({ line, ...entry }: AuthorizedKey & { line: number }): Fault[] {
  const reason = whyNoOneIsAdmitted(entry);
  if (!reason) return expiredLine(entry.options.expiryTime, line);
  return [{ severity: 'medium', code: 'skipped-line', line, message: `The line admits no one: ${reason}.` }];
}

function whyNoOneIsAdmitted({ key, options: { principals, certAuthority, from } }: AuthorizedKey): string | undefined {
  if (isCertificate(key)) return 'list the CA with cert-authority, not a certificate';
  if (principals && !certAuthority) return 'principals= needs cert-authority';
  // Beside `*`, and with no negation, only a bad item can deny.
  if (from && !isPermittedPeer(['*', ...from.map((item) => item.replace(/^!+/, ''))], '192.0.2.1'))
    return 'from= has an empty item, or a network whose address has bits beyond its mask';
  return undefined;
}
