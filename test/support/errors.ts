import { SshwireError } from '@sshwire/wire';

/** The SshwireError that an action throws. Anything else fails the test. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof SshwireError) return error;
    throw error;
  }
  throw new Error('expected a SshwireError, but nothing was thrown');
}

export const codeOf = (action) => errorOf(action).code;

/** 'accepted', or the code of the refusal. */
export function verdictOf(action) {
  try {
    action();
    return 'accepted';
  } catch (error) {
    if (error instanceof SshwireError) return error.code;
    throw error;
  }
}
