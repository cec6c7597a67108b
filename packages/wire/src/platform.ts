import { attempt, SshwireError } from './error.js';

/** Returns a part of the runtime, such as `crypto.subtle`. Where that is missing, it is `unsupported`. */
export function provided<T>(feature: T | undefined, name: string): T {
  if (feature) return feature;
  throw new SshwireError('unsupported', `this runtime lacks ${name}`, { cause: new ReferenceError(name) });
}

/**
 * Like `attempt`, for a check whose error is a verdict. A check that could not be made is no verdict, so a wrong argument
 * and a failure of the platform, which is `unsupported` with a `cause`, are thrown on.
 */
export function attemptCheck<T>(check: () => T): T | SshwireError {
  const result = attempt(check);
  if (!(result instanceof SshwireError)) return result;
  if (result.code === 'invalid-argument' || (result.code === 'unsupported' && result.cause !== undefined)) throw result;
  return result;
}
