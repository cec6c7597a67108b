const QUIET_MILLISECONDS = 400;
const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

/** Shows a percentage on a terminal once `work` has proved slow, and removes it afterwards. */
export async function withProgress<T>(
  title: string,
  work: (onProgress: (fraction: number) => void) => Promise<T>,
  { hasBar }: { hasBar?: boolean } = {},
): Promise<T> {
  const start = performance.now();
  let shown: string | undefined;
  let fraction = 0;
  function draw(): void {
    // Work inside the platform reports nothing until it is done.
    const bar = hasBar ? `[${'#'.repeat(Math.min(fraction || 0, 1) * BAR_WIDTH).padEnd(BAR_WIDTH)}] ` : '';
    const text = fraction > 0 ? `${title} ${bar}${Math.floor(fraction * 100)}%` : `${title}…`;
    if (!process.stderr.isTTY || text === shown || performance.now() - start < QUIET_MILLISECONDS) return;
    process.stderr.write(CLEAR_LINE + text);
    shown = text;
  }
  const timer = setInterval(draw, QUIET_MILLISECONDS / 4);
  try {
    return await work((done) => {
      fraction = done;
      draw();
    });
  } finally {
    clearInterval(timer);
    if (shown) process.stderr.write(CLEAR_LINE);
  }
}
