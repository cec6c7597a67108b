import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { describeFailure, requireHeapFor, systemCode, systemPath } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import type { Finding, TrustFormat } from '../../finding.js';
import { inspect } from '../../inspect.js';
import type { FoundFile } from '../ssh-files.js';
import { auditConfig } from './config.js';
import { command, path } from './fixes.js';
import { auditKeyFile } from './key-file.js';
import { misplacedKeys } from './misplaced-keys.js';
import { type Observation, type Problem, sentence } from './problem.js';
import { auditTrustFile, TRUST_FORMATS } from './trust-file.js';

type Format = TrustFormat | 'ssh_config';

/** A README or a manifest may start a line with Host or Include too. */
const PLACE_OF_CONFIG = /[/\\]\.ssh[/\\]|(?:ssh[^/\\]*|[/\\]config|\.conf)$/;

/** Git, Kubernetes and others call their files `config` too. */
const KEYWORD_OF_SSH = /^[ \t]*(?:Host|HostName|Match|Include|IdentityFile|ProxyJump|ProxyCommand)[ \t]+[^\s=]/im;
const SAMPLE_LENGTH = 2 ** 20;

/** Measured: the parsed key, what it is compared by, and its fix. */
const HEAP_PER_KEY = 2500;
const SHORTEST_KEY_LINE = 80;

/** What there is to say about a file; nothing if it is not ours. */
export async function auditFile(found: FoundFile): Promise<Observation[] | undefined> {
  const { file, bytes, isExpected } = found;
  let format: Format | undefined;
  try {
    if (!bytes) throw found.error;
    requireRoomForKeys(bytes);
    format = formatOf(found, bytes);
    if (format) {
      const problems = format === 'ssh_config' ? await auditConfig(file, bytes) : auditTrustFile(file, bytes, format);
      return [...misplacedKeys(file, bytes), ...problems];
    }
    const observations = auditKeyFile(file, bytes);
    return observations.length > 0 || isExpected ? observations : undefined;
  } catch (error) {
    const isOurs = format !== undefined || found.isOurs;
    if (!isOurs && error instanceof SshwireError) return basename(file) === 'config' ? [notAudited(file)] : undefined;
    // Such as an X25519 key, in a file that only looks like ours from within.
    const isForeign = error instanceof SshwireError && error.code === 'unsupported' && !format && !isExpected;
    return [unreadable(file, error, isOurs && !isForeign)];
  }
}

function requireRoomForKeys(bytes: Uint8Array): void {
  let lines = 1;
  for (let end = bytes.indexOf(0x0a); end >= 0; end = bytes.indexOf(0x0a, end + 1)) lines++;
  requireHeapFor(bytes.length + Math.min(lines, bytes.length / SHORTEST_KEY_LINE) * HEAP_PER_KEY);
}

function formatOf({ file, isNamed }: FoundFile, bytes: Uint8Array): Format | undefined {
  const name = basename(file).replaceAll('-', '_');
  const named = TRUST_FORMATS.find((format) => new RegExp(`^(?:ssh_)?${format}2?$`).test(name));
  if (named) return named;
  if (name === 'ssh_config' || /[/\\]\.ssh[/\\]config$/.test(resolve(file))) return 'ssh_config';
  if (
    name === 'config' &&
    (KEYWORD_OF_SSH.test(decodeText(bytes.subarray(0, SAMPLE_LENGTH))) || isBesideSshFiles(file))
  )
    return 'ssh_config';
  const findings = attempt(() => inspect(bytes, { fileName: file, quickAudit: true }));
  if (findings instanceof SshwireError) return undefined;
  const sound = findings.filter((finding): finding is Exclude<Finding, { kind: 'error' }> => finding.kind !== 'error');
  if (sound[0]?.kind === 'ssh-config') return isNamed || PLACE_OF_CONFIG.test(resolve(file)) ? 'ssh_config' : undefined;
  // Notes that quote a key are no trust file full of bad lines.
  return sound.length * 2 >= findings.length ? TRUST_FORMATS.find((format) => format === sound[0]?.format) : undefined;
}

/** What was not read was not audited, so one of our own files must not pass. */
function unreadable(file: string, error: unknown, isOurs: boolean): Problem {
  return {
    severity: isOurs ? 'high' : systemCode(error) === 'ENOENT' ? 'low' : 'medium',
    code: 'unreadable',
    file,
    message: sentence(`it could not be read: ${describeFailure(error)}`),
    fix:
      command(...(systemCode(error) ? ['ls', '-ld'] : ['sshwire', 'inspect']), path(file)) ??
      'Repair it, or move it away.',
  };
}

function notAudited(file: string): Problem {
  const message = 'It does not look like an ssh_config, so it was not audited.';
  const fix =
    command('sshwire', 'config', 'check', '-F', path(file)) ?? 'If it is one, check it with sshwire config check.';
  return { severity: 'low', code: 'unreadable', file, message, fix };
}

function isBesideSshFiles(file: string): boolean {
  return readdirSync(systemPath(dirname(file))).some((name) => /^(?:id_|known_hosts|authorized_keys)/.test(name));
}
