import assert from 'node:assert/strict';
import { do_not_optimize, measure } from 'mitata';

/** One piece of work, done by us and by a peer. Each returns its answer, and the answers must agree. */
export interface Contest<Ours = unknown, Theirs = unknown> {
  readonly work: string;
  readonly peer: string;
  /** For work that takes milliseconds or more, which is timed a run at a time. */
  readonly isLong?: boolean;
  ours(): Ours | Promise<Ours>;
  theirs(): Theirs | Promise<Theirs>;
  /** By default, deep equality. */
  agree?(ours: Ours, theirs: Theirs): boolean;
}

const TURNS = 31;
const LONG_TURNS = 15;
const NANOSECONDS_PER_TURN = 30e6;
// mitata's own batches would make a turn last seconds.
const CALLS_PER_BATCH = 128;

export const HEADING = '| Work | Against | sshwire | Peer | Ratio |\n|---|---|--:|--:|--:|';

/** Prints the turn with the median ratio. Turns are short, so that a busy moment on the machine costs both alike. */
export async function contest<Ours, Theirs>(entry: Contest<Ours, Theirs>): Promise<void> {
  const { work, peer, isLong, ours, theirs, agree } = entry;
  const answers = [await ours(), await theirs()] as const;
  if (agree) assert(agree(...answers), `${work}: the answers differ`);
  else assert.deepEqual(...answers);
  const time = isLong ? timeOnce : timeMany;
  const turns: { ourTime: number; theirTime: number; ratio: number }[] = [];
  while (turns.length < (isLong ? LONG_TURNS : TURNS)) {
    const [ourTime, theirTime] = [await time(ours), await time(theirs)];
    turns.push({ ourTime, theirTime, ratio: theirTime / ourTime });
  }
  const ratio = median(turns.map((turn) => turn.ratio));
  const { ourTime = Number.NaN, theirTime = Number.NaN } = turns.find((turn) => turn.ratio === ratio) ?? {};
  console.log(
    `| ${work} | ${peer} | ${formatTime(ourTime)} | ${formatTime(theirTime)} | ${ratio.toPrecision(ratio < 100 ? 2 : 3)}x |`,
  );
}

export async function timeMany(work: () => unknown): Promise<number> {
  const keep = (): unknown => {
    const result = work();
    do_not_optimize(result);
    return result;
  };
  return (await measure(keep, { min_cpu_time: NANOSECONDS_PER_TURN, batch_samples: CALLS_PER_BATCH })).p50;
}

export async function timeOnce(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) * 1e6;
}

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1] ?? Number.NaN;
}

export function formatTime(nanoseconds: number): string {
  const step = Math.min(3, Math.max(0, Math.floor(Math.log10(nanoseconds) / 3)));
  return `${Number((nanoseconds / 1000 ** step).toPrecision(3))} ${['ns', 'µs', 'ms', 's'][step]}`;
}
