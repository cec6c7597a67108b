// The last step of an edit: ssh must not stop on the result where it did not stop before.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { faultsIn } from '../check.js';
import type { SshConfig } from '../file.js';
import type { ResolveContext } from '../resolve/context.js';
import { withIgnoreUnknownInTime } from './ignore-unknown.js';
import { placeIn } from './numbering.js';
import type { EditOptions } from './reading.js';

export function guarded(before: SshConfig, edited: SshConfig, options: EditOptions): SshConfig {
  const after = withIgnoreUnknownInTime(before, edited, options);
  if (options.context) requireNoNewFault(before, after, options.context);
  return after;
}

function requireNoNewFault(before: SshConfig, after: SshConfig, context: ResolveContext): void {
  const faults = attempt(() => faultsIn(after, context));
  if (Array.isArray(faults) && faults.length === 0) return;
  const known = attempt(() => faultsIn(before, context));
  if (known instanceof SshwireError) return;
  if (faults instanceof SshwireError) throw faults;
  // A bad line hides the bad values, which mending it brings to light.
  const wasUnreadable = known.some(({ kind }) => kind === 'bad-line');
  const messages = new Set(known.map(({ message }) => message));
  const fault = faults.find(({ kind, message }) => !messages.has(message) && !(wasUnreadable && kind === 'bad-value'));
  if (!fault) return;
  const reason = `ssh would stop after this edit: ${fault.message}`;
  if (fault.file !== after.file) throw new SshwireError('unsupported', `${fault.file}: ${reason}`, fault);
  throw new SshwireError('unsupported', reason, placeIn(before, after, fault.line));
}
