import { basename, resolve } from 'node:path';
import { type AuditOptions, auditKey, findSharedFactors } from '@sshwire/audit';
import { fingerprint } from '@sshwire/keys';
import { aboutFile, readAll } from '@sshwire/text/node';
import { isRevoked, parseRevokedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { type PacingOptions, requireKnownMembers, throwIfAborted } from '@sshwire/wire/support';
import { readSshFiles } from '../ssh-files.js';
import { auditFile } from './file.js';
import { type Observation, type Problem, SEVERITIES, type Sighting, sentence } from './problem.js';

/** `onProgress` follows the search for keys that share a prime, which is the slow part. */
export interface AuditPathsOptions extends PacingOptions, Pick<AuditOptions, 'minRsaBits'> {
  /** Keys that are known to be exposed: the path of a KRL or of a list of keys, or what `auditKey` takes. */
  readonly blocklist?: string | AuditOptions['blocklist'];
  /** Called for each SSH file that was audited. */
  readonly onFile?: ((file: string) => void) | undefined;
}

/** A weak key is in its right place there. */
const DENY_LIST = /^(?:ssh[_-])?revoked[_-](?:host[_-])?keys$/;

/**
 * What is wrong in SSH files, and in the folders that hold them, worst first: breakable keys, open permissions, lines that OpenSSH
 * skips, and more. It changes nothing. A file that cannot be read is a problem too; only a bad blocklist or argument rejects.
 */
export async function auditPaths(
  paths: string | readonly string[],
  options: AuditPathsOptions = {},
): Promise<Problem[]> {
  const list = [paths].flat();
  if (list.length === 0 || list.some((path) => typeof path !== 'string'))
    throw new SshwireError('invalid-argument', 'expected a list of files or folders');
  requireKnownMembers(options, ['minRsaBits', 'blocklist', 'onFile', 'onProgress', 'signal']);
  const { minRsaBits, blocklist, onFile, onProgress, signal } = options;
  const { isBlocked, problems } =
    typeof blocklist === 'string' ? readBlocklist(blocklist) : { isBlocked: blocklist, problems: [] };
  const keyOptions = { minRsaBits, blocklist: isBlocked };
  const files: Observation[][] = [problems];
  for (const found of readSshFiles(list)) {
    throwIfAborted(signal);
    const observations = await auditFile(found);
    if (!observations) continue;
    files.push(observations);
    onFile?.(found.file);
  }
  const all = files.flat();
  const isDenyList = (file: string): boolean =>
    DENY_LIST.test(basename(file)) || (typeof blocklist === 'string' && resolve(file) === resolve(blocklist));
  const sightings = all.filter((each) => 'key' in each).filter(({ file }) => !isDenyList(file));
  const weak = await weakKeys(sightings, keyOptions, { onProgress, signal });
  return worstFirst([...weak, ...all.filter((each) => 'code' in each)]);
}

function readBlocklist(file: string): { isBlocked: AuditOptions['blocklist']; problems: Problem[] } {
  const krl = aboutFile(file, () => parseRevokedKeys(readAll(file, 'list')));
  const message = 'The blocklist is empty, so no key was checked against it.';
  const empty: Problem = {
    severity: 'low',
    code: 'empty-blocklist',
    file,
    message,
    fix: 'Give a list that holds keys.',
  };
  return { isBlocked: (key) => isRevoked(krl, key), problems: krl.sections.length === 0 ? [empty] : [] };
}

async function weakKeys(
  sightings: readonly Sighting[],
  options: AuditOptions,
  pacing: PacingOptions,
): Promise<Problem[]> {
  const failures: Problem[] = [];
  const keys = sightings.map(({ key }) => key);
  const sharing = await findSharedFactors(keys, pacing).catch((error) => {
    // Too many keys to compare is a failure, but no reason to withhold the rest.
    if (!(error instanceof SshwireError) || error.code !== 'limit-exceeded') throw error;
    const [file, message] = [sightings[0]?.file ?? '-', sentence(error.reason)];
    failures.push({ severity: 'high', code: 'not-compared', file, message, fix: 'Audit fewer files at a time.' });
    return [];
  });
  const shared = new Map(sharing.map((item) => [item.index, item]));
  const weaknesses = sightings.flatMap(({ key, subject, ...rest }, index) =>
    [...auditKey(key, options), shared.get(index) ?? []].flat().map(({ code, severity, message }) => ({
      ...rest,
      code,
      severity,
      message: `${subject} ${fingerprint(key)} is weak. ${message}`,
    })),
  );
  return [...failures, ...weaknesses];
}

/** Each once, as a file may be reached both by itself and through an Include. */
function worstFirst(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(
    problems.map((problem) => [JSON.stringify([resolve(problem.file), problem.line, problem.message]), problem]),
  );
  return [...distinct.values()].sort(
    (left, right) =>
      SEVERITIES.indexOf(left.severity) - SEVERITIES.indexOf(right.severity) ||
      Number(left.file > right.file) - Number(left.file < right.file) ||
      (left.line ?? 0) - (right.line ?? 0),
  );
}
