const WEEK = 7 * 86_400_000;
/** No season of daylight saving is longer. */
const WEEKS_SEARCHED = 40;

/**
 * Minutes west of UTC in local standard time, around this moment. As in mktime(3), a moment in daylight saving takes the
 * offset of the nearest one outside it. JavaScript does not say which is which: here it is daylight saving if the clocks
 * were further west both before and after, which a zone that moved for good does not show.
 */
export function standardOffset(moment: Date): number {
  const own = moment.getTimezoneOffset();
  const [before, after] = [-1, 1].map((direction) => {
    for (let weeks = 1; weeks <= WEEKS_SEARCHED; weeks++) {
      const offset = new Date(moment.getTime() + direction * weeks * WEEK).getTimezoneOffset();
      if (offset > own) return { weeks, offset };
    }
    return undefined;
  });
  if (!before || !after || before.weeks + after.weeks > WEEKS_SEARCHED) return own;
  return before.weeks <= after.weeks ? before.offset : after.offset;
}
