import { type Certificate, FOREVER } from '@sshwire/certs';
import { describeTime, toSeconds } from '@sshwire/certs/match';
import type { PrivateKey } from '@sshwire/private-keys';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import type { Constraint, Destination } from '../messages/constraints.js';
import type { AgentClient } from './agent-client.js';

export interface IdentityOptions {
  /** By default, the key's. */
  readonly comment?: string | undefined;
  /** In seconds; 0 is for ever. */
  readonly lifetime?: number | undefined;
  readonly confirm?: boolean | undefined;
  readonly destinations?: readonly Destination[] | undefined;
  /** The library through which the agent reaches a security key; by default `internal`. */
  readonly provider?: string | undefined;
  /** Let the certificate stay after it has expired. Agents without lifetimes, such as Pageant, need this. */
  readonly keepExpired?: boolean | undefined;
}

/** What became of the plain key, and of its certificate if it has one. */
export interface Added {
  readonly what: 'key' | 'certificate';
  /** `agent-refused`, or `expired` for a certificate that was not sent. */
  readonly error?: SshwireError;
}

/** For hosts whose clocks lag. */
const GRACE_SECONDS = 300n;
const MAX_LIFETIME = 2n ** 31n - 1n;

const VOCABULARY: Vocabulary<IdentityOptions> = {
  names: ['lifetime', 'confirm', 'destinations'],
  otherWords: [
    { words: /^(?:constraints|ttl|timeout|expires.*|hosts?)$/, use: 'lifetime, confirm or destinations' },
    {
      words: /^(?:max|key)?(?:lifetime|ttl)(?:in)?(?:s|secs?|seconds|ms|mins?|minutes|hours)?$/,
      use: 'lifetime',
      isHarmless: (value, { lifetime }) => !value || Boolean(lifetime),
    },
    {
      words:
        /^(?:(?:requires?|needs?|must|ask)confirm(?:ation)?|confirm(?:ation|(?:ation)?required|(?:each|before)?use))$/,
      use: 'confirm',
      isHarmless: (value, { confirm }) => !value || Boolean(confirm),
    },
    {
      words:
        /^(?:allow(?:ed)?|permit(?:ted)?|restrict(?:ed|to)?|only)(?:hosts?|destinations?)$|^destination(?:constraints?|hosts?)?$/,
      use: 'destinations',
      isHarmless: (value, { destinations }) => !value || destinations !== undefined,
    },
  ],
};

/**
 * Adds a key as ssh-add does: the plain key, and then its certificate, which the agent forgets five minutes after it expires.
 * A refusal of one does not stop the other. It rejects only if the agent cannot be reached, or for a wrong argument.
 */
export async function addIdentity(
  agent: AgentClient,
  key: PrivateKey,
  options: IdentityOptions = {},
): Promise<Added[]> {
  refuseSlips(options, VOCABULARY);
  const { comment = key.comment, lifetime = 0 } = options;
  if (!Number.isInteger(lifetime) || lifetime < 0 || lifetime > MAX_LIFETIME)
    throw new SshwireError('invalid-argument', 'a lifetime is a whole number of seconds');
  const outcomes: Added[] = [];
  for (const certificate of key.certificate ? [undefined, key.certificate] : [undefined]) {
    const what = certificate ? 'certificate' : 'key';
    const copy = key.with({ certificate });
    try {
      const seconds = certificate && !options.keepExpired ? lifetimeOf(certificate, lifetime) : lifetime;
      await agent.add(copy, { comment, constraints: constraintsOf(key, seconds, options) });
      outcomes.push({ what });
    } catch (error) {
      if (!(error instanceof SshwireError && ['agent-refused', 'expired'].includes(error.code))) throw error;
      outcomes.push({ what, error });
    } finally {
      copy.destroy();
    }
  }
  return outcomes;
}

function lifetimeOf({ validBefore }: Certificate, lifetime: number): number {
  const left = validBefore + GRACE_SECONDS - toSeconds(new Date());
  if (left <= 0n) throw new SshwireError('expired', `the certificate expired at ${describeTime(validBefore)}`);
  if (validBefore === FOREVER || left > MAX_LIFETIME) return lifetime;
  return Math.min(Number(left), lifetime || Infinity);
}

function constraintsOf(
  key: PrivateKey,
  seconds: number,
  { confirm, destinations, provider = 'internal' }: IdentityOptions,
): Constraint[] {
  const constraints: Constraint[] = [];
  if (seconds > 0) constraints.push({ type: 'lifetime', seconds });
  if (confirm) constraints.push({ type: 'confirm' });
  if ('application' in key.publicKey) constraints.push({ type: 'sk-provider', path: provider });
  // OpenSSH takes an empty list for no restriction at all.
  if (destinations?.length === 0)
    throw new SshwireError('invalid-argument', 'an empty list of destinations would permit all');
  if (destinations) constraints.push({ type: 'restrict-destination', destinations });
  return constraints;
}
