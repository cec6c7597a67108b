import { SshwireError } from '@sshwire/wire';

export function mismatch(): SshwireError {
  return new SshwireError('malformed', 'the key is damaged: its private half does not belong to its public half');
}
