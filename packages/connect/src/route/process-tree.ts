// Ending a command together with all that it has started.
import { type ChildProcess, spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';

/** How long a process may take to end when it is asked to. */
const GRACE_MS = 1000;

/** A process group of its own is the sure way to find a command's children, but there it could not prompt at our terminal. */
export function mayDetach(): boolean {
  if (process.platform === 'win32') return false;
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return false;
  } catch {
    return true;
  }
}

export function endProcessTree({ pid, exitCode, signalCode }: ChildProcess, isDetached: boolean): void {
  // The number of a process that has ended may be another's by now.
  if (pid === undefined || (!isDetached && (exitCode ?? signalCode) !== null)) return;
  if (process.platform === 'win32') spawnSync('taskkill', ['/t', '/f', '/pid', `${pid}`]);
  const left = (isDetached ? [-pid] : treeOf(pid)).filter((each) => signal(each, 'SIGTERM'));
  setTimeout(() => left.map((each) => signal(each, 'SIGKILL')), GRACE_MS).unref();
}

function treeOf(root: number): number[] {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).stdout ?? '';
  const pairs = [...listing.matchAll(/(\d+) +(\d+)/g)];
  const tree = new Set([root]);
  for (const parent of tree)
    for (const [, pid, itsParent] of pairs) if (Number(itsParent) === parent) tree.add(Number(pid));
  return [...tree];
}

/** Whether there was such a process. */
function signal(pid: number, name: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}
