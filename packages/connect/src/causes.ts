import { SshwireError } from '@sshwire/wire';

/** The code of a system error, such as ENOENT, or else the message. Under Jest, Node's errors are of another realm. Never fails. */
export function describeCause(cause: unknown): string {
  if (cause instanceof SshwireError) return cause.reason;
  const { code, message }: { code?: unknown; message?: unknown } = Object(cause);
  return String(typeof code === 'string' && /^E[A-Z_]+$/.test(code) ? code : (message ?? cause));
}
