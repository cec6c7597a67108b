import { basename } from 'node:path';
import { type Finding, inspect, type TrustFormat } from '@sshwire/inspect';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { describe, systemCode } from '../../io/failure.js';
import { isExpected, readWalked } from '../../io/ssh-files.js';
import type { Walked } from '../../io/walk.js';
import { auditConfig } from './config.js';
import { auditKeyFile } from './key-file.js';
import { type Observation, type Problem, sentence, word } from './problem.js';
import { auditTrustFile, TRUST_FORMATS } from './trust-file.js';

/** What there is to say about a file; nothing if it is not ours. */
export async function auditFile(walked: Walked): Promise<Observation[] | undefined> {
  const { file } = walked;
  let bytes: Uint8Array | undefined;
  try {
    bytes = readWalked(walked, 'list');
    if (!bytes) return undefined;
    const format = formatOf(file, bytes);
    if (format === 'ssh_config') return await auditConfig(file);
    if (format) return auditTrustFile(file, bytes, format);
    const observations = auditKeyFile(file, bytes);
    return observations.length > 0 || isExpected(walked) ? observations : undefined;
  } catch (error) {
    const isOurs = isExpected(walked, bytes);
    return isOurs || !(error instanceof SshwireError) ? [unreadable(file, error, isOurs)] : undefined;
  }
}

function formatOf(file: string, bytes: Uint8Array): TrustFormat | 'ssh_config' | undefined {
  const name = basename(file).replaceAll('-', '_');
  const named = TRUST_FORMATS.find((format) => new RegExp(`^(?:ssh_)?${format}2?$`).test(name));
  if (named) return named;
  if (name === 'ssh_config' || /(?:^|[/\\])\.ssh[/\\]config$/.test(file)) return 'ssh_config';
  const findings = attempt(() => inspect(bytes, { fileName: file, quickAudit: true }));
  if (findings instanceof SshwireError) return undefined;
  const sound = findings.filter((finding): finding is Exclude<Finding, { kind: 'error' }> => finding.kind !== 'error');
  if (sound[0]?.kind === 'ssh-config') return 'ssh_config';
  // Notes that quote a key are no trust file full of bad lines.
  return sound.length * 2 >= findings.length ? TRUST_FORMATS.find((format) => format === sound[0]?.format) : undefined;
}

/** What was not read was not audited, so one of our own files must not pass. */
function unreadable(file: string, error: unknown, isOurs: boolean): Problem {
  return {
    severity: isOurs ? 'high' : systemCode(error) === 'ENOENT' ? 'low' : 'medium',
    code: 'unreadable',
    file,
    message: sentence(`it could not be read: ${describe(error)}`),
    fix: `${systemCode(error) ? 'ls -ld' : 'sshwire inspect'} ${word(file)}`,
  };
}
