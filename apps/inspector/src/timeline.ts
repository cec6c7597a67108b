import { FOREVER } from '@sshwire/certs';
import { describeTime, toSeconds } from '@sshwire/certs/match';
import { element, withWholeDates } from './dom.js';

/** The share of the line that is left free at either end. */
const MARGIN = 0.08;

export function timeline(validAfter: bigint, validBefore: bigint): HTMLElement {
  const now = toSeconds(new Date());
  const [hasStart, hasEnd] = [validAfter > 0n, validBefore < FOREVER];
  const moments = [now, ...(hasStart ? [validAfter] : []), ...(hasEnd ? [validBefore] : [])].map(Number);
  const [first, last] = [Math.min(...moments), Math.max(...moments)];
  const place = (moment: bigint): number =>
    last === first ? 0.5 : MARGIN + ((Number(moment) - first) / (last - first)) * (1 - 2 * MARGIN);

  const isCurrent = validAfter <= now && now < validBefore;
  const line = element(
    'div',
    { className: 'timeline', ariaHidden: 'true' },
    element('div', { className: isCurrent ? 'period current' : 'period' }),
    element('div', { className: 'now' }, 'now'),
  );
  const places = { start: hasStart ? place(validAfter) : 0, end: hasEnd ? place(validBefore) : 1, now: place(now) };
  for (const [name, share] of Object.entries(places)) line.style.setProperty(`--${name}`, `${share * 100}%`);

  const state = isCurrent ? 'within its dates' : now < validAfter ? 'not yet valid' : 'expired';
  const ends = [
    hasStart ? `from ${describeTime(validAfter)}` : 'always',
    hasEnd ? `until ${describeTime(validBefore)}` : 'forever',
  ];
  return element(
    'section',
    {},
    element('h3', {}, `Validity: ${state}`),
    line,
    element('div', { className: 'ends' }, ...ends.map((end) => element('span', {}, ...withWholeDates(end)))),
  );
}
