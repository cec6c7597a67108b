import type { LoginPlan } from '@sshwire/client/internal';
import type { HostProof } from '@sshwire/transport/internal';
import { accountOf, type Hop, nameOf } from '../hop.js';
import { listIdentities } from './identities.js';

const NO_ASKING = 'BatchMode forbids asking';

/** How the settings and the caller would log in. The agent and unlocked keys end with the hop's scope. Never fails. */
export function loginPlanFor(hop: Hop, proof: HostProof): LoginPlan {
  const { settings, scope } = hop;
  return {
    scope,
    user: settings.user,
    host: nameOf(hop),
    order: settings.preferredAuthentications,
    keyAlgorithms: settings.pubkeyAcceptedAlgorithms,
    isUnbound: settings.pubkeyAuthentication === 'unbound',
    tries: settings.numberOfPasswordPrompts,
    identities: settings.pubkeyAuthentication
      ? (note) => listIdentities(hop, proof, note)
      : 'PubkeyAuthentication is no',
    password: passwordOf(hop),
    keyboardInteractive: answersOf(hop),
  };
}

function passwordOf(hop: Hop): LoginPlan['password'] {
  const { password } = hop.options;
  if (password === undefined) return 'none was given for this host';
  if (!hop.settings.passwordAuthentication) return 'PasswordAuthentication is no';
  if (typeof password === 'string') return (count) => [password][count];
  return hop.settings.batchMode ? NO_ASKING : () => password(accountOf(hop));
}

function answersOf(hop: Hop): LoginPlan['keyboardInteractive'] {
  const { keyboardInteractive } = hop.options;
  if (!keyboardInteractive) return 'no keyboardInteractive was given';
  if (hop.settings.batchMode) return NO_ASKING;
  if (!hop.settings.kbdInteractiveAuthentication) return 'KbdInteractiveAuthentication is no';
  return (questions) => keyboardInteractive({ ...accountOf(hop), ...questions });
}
