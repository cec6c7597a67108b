// Lines that list the same key for the same purpose.
import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import type { Problem } from './problem.js';

export type Fault = Omit<Problem, 'file' | 'fix'> & { readonly line: number };

interface Use {
  readonly key: KeyOrCertificate;
  readonly line: number;
  /** Lines with another role do not compete. */
  readonly role: readonly unknown[];
  readonly options: object;
}

/** Which of a key's lines counts: the first that passes, as in authorized_keys, or any. */
type Rule = 'first' | 'any';

/** The options of authorized_keys on which sshd goes on to a later line. */
const CONDITIONS = ['from', 'expiryTime', 'principals'];
/** These restrict when they are false, and only undo `restrict` when they are true. */
const PERMISSIONS = ['portForwarding', 'agentForwarding', 'x11Forwarding', 'pty', 'userRc'];
const NO_RESTRICTIONS = ['certAuthority', 'environment', 'restrict', 'touchRequired', ...PERMISSIONS];
/** Keeps a file that repeats one key linear. */
const MAX_COMPARED = 20;

export function repeatedLines(uses: readonly Use[], rule: Rule): Fault[] {
  const earlierById = new Map<string, Use[]>();
  return uses.flatMap((use) => {
    const id = JSON.stringify([use.key.type, fingerprint(plainKeyOf(use.key)), use.role]);
    const earlier = earlierById.get(id) ?? [];
    if (earlier.length < MAX_COMPARED) earlierById.set(id, [...earlier, use]);
    const twin = earlier.find(({ options }) => textOf(options) === textOf(use.options));
    if (twin) return { severity: 'low', code: 'duplicate', line: use.line, message: `This repeats line ${twin.line}.` };
    return earlier.flatMap((first) => shadowOf(first, use, rule) ?? []).slice(0, 1);
  });
}

function shadowOf(first: Use, later: Use, rule: Rule): Fault | undefined {
  const [before, after] = [restrictionsOf(first), restrictionsOf(later)];
  const hasAll = (outer: Map<string, string>, inner: Map<string, string>, names = [...inner.keys()]): boolean =>
    names.every((name) => !inner.has(name) || outer.get(name) === inner.get(name));
  const shadowed = (line: number, message: string): Fault => ({ severity: 'high', code: 'shadowed', line, message });

  // Without principals=, a CA's line is for the account's own name.
  const isNeverReached =
    rule === 'first'
      ? hasAll(after, before, CONDITIONS) && before.get('principals') === after.get('principals')
      : hasAll(after, before);
  if (isNeverReached && !hasAll(before, after))
    return shadowed(
      later.line,
      `Line ${first.line} admits the same key first, so the restrictions of this line never apply.`,
    );
  if (isNeverReached)
    return {
      severity: 'low',
      code: 'duplicate',
      line: later.line,
      message: `Line ${first.line} admits the same key first, so this line is never used.`,
    };
  const losesCommand = before.has('command') && !after.has('command') && hasAll(before, after, CONDITIONS);
  if (!(hasAll(before, after) || losesCommand) || before.get('principals') !== after.get('principals'))
    return undefined;
  return shadowed(
    first.line,
    `Line ${later.line} admits the same key more freely, so the restrictions of this line keep no one out.`,
  );
}

function restrictionsOf({ options }: Use): Map<string, string> {
  const given = new Map(Object.entries(options));
  if (String(given.get('from')) === '*') given.delete('from');
  const restrictions = [...given].filter(([name, value]) => !NO_RESTRICTIONS.includes(name) && value !== false);
  const denied = PERMISSIONS.filter((name) => !(given.get(name) ?? !given.get('restrict')));
  return new Map([
    ...restrictions.map(([name, value]) => [name, JSON.stringify(value)] as const),
    ...denied.map((name) => [name, 'no'] as const),
  ]);
}

function textOf(options: object): string {
  return JSON.stringify(Object.entries(options).sort());
}
