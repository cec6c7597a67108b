import { SshwireError } from '@sshwire/wire';

export function onPlatform<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw unavailable(name, cause);
  }
}

export function unavailable(name: string, cause: unknown): SshwireError {
  if (cause instanceof SshwireError) return cause;
  return new SshwireError('unsupported', `this runtime's cryptography does not support ${name}, or not this key`, {
    cause,
  });
}
