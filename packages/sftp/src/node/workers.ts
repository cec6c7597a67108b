import { deferred, type Scope } from '@sshwire/wire/stream';
import { IN_FLIGHT } from '../protocol/limits.js';

/** Room for two large files, so that one goes on while the other is opened or closed. */
const MEMORY = 2 * IN_FLIGHT;

export type ForEach = <T>(
  items: readonly T[],
  work: (item: T) => Promise<void>,
  memoryOf?: (item: T) => number,
) => Promise<void>;

/** Works on many items at once, within a count and an amount of memory. A failure stops the rest, and is thrown once they have ended. */
export function workersOf(scope: Scope, concurrency: number): ForEach {
  return async (items, work, memoryOf = () => 0) => {
    let running = 0;
    let memory = 0;
    let ended = deferred();
    for (const item of items) {
      const needed = memoryOf(item);
      while (running >= concurrency || memory + needed > MEMORY) await ended.promise;
      if (scope.signal.aborted) break;
      running++;
      memory += needed;
      work(item)
        .catch((error) => scope.fail(error))
        .then(() => {
          running--;
          memory -= needed;
          ended.resolve();
          ended = deferred();
        });
    }
    while (running > 0) await ended.promise;
    scope.signal.throwIfAborted();
  };
}
