import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Constraint } from '../messages/constraints.js';

export function refusal(reason: string): SshwireError {
  return new SshwireError('agent-refused', reason);
}

export function requireEnforceable(
  constraints: readonly Constraint[],
  enforced: readonly Constraint['type'][] = [],
): void {
  const types = constraints.map(({ type }) => type);
  for (const [index, type] of types.entries()) {
    if (!enforced.includes(type) || type.startsWith('unknown'))
      throw refusal(`the constraint ${quoteName(type)} is not enforced here`);
    if (types.indexOf(type) !== index) throw refusal(`the constraint ${type} is repeated`);
  }
}
