import { type ErrorFinding, type Finding, summarize } from '@sshwire/inspect';
import { cardFor } from './card.js';
import { countOf, element } from './dom.js';
import type { Md5Lookup } from './md5.js';

export const COLUMNS: readonly string[] = ['Line', 'Name', 'Type', 'Fingerprint'];

/** The rows of a summary that can name an item, best first. */
const NAMING_ROWS = ['Hosts', 'Signers', 'Comment', 'Key ID'];

/** One row of the table. Clicking it puts the finding's card below it, or takes that away. */
export function rowFor(finding: Finding, md5Of: Md5Lookup): HTMLElement {
  const line = element('td', { className: 'aside' }, String(finding.line ?? ''));
  if (finding.kind === 'error') {
    const message = element('td', { colSpan: COLUMNS.length - 1 }, `Error: ${finding.message}`);
    return element('tr', { className: 'unreadable' }, line, message);
  }
  const opener = element('button', { type: 'button', ariaExpanded: 'false' }, nameOf(finding));
  const row = element(
    'tr',
    { className: 'item' },
    line,
    element('td', {}, opener, ...badgesOf(finding)),
    element('td', {}, ('label' in finding && finding.label) || ''),
    element('td', {}, ('fingerprint' in finding && finding.fingerprint) || ''),
  );
  let details: HTMLElement | undefined;
  row.addEventListener('click', ({ target }) => {
    // Selecting text to copy it ends in a click too.
    if (target !== opener && getSelection()?.isCollapsed === false) return;
    details ??= element(
      'tr',
      { className: 'opened' },
      element('td', { colSpan: COLUMNS.length }, cardFor(finding, { md5: md5Of(finding) })),
    );
    if (details.isConnected) details.remove();
    else row.after(details);
    opener.ariaExpanded = String(details.isConnected);
  });
  return row;
}

function nameOf(finding: Exclude<Finding, ErrorFinding>): string {
  const { title, rows } = summarize(finding);
  const [naming] = NAMING_ROWS.flatMap((wanted) => rows.filter(({ name }) => name === wanted));
  return naming?.values.join(', ') ?? (finding.kind === 'public-key' ? '(no comment)' : title);
}

/** What must not stay out of sight in a closed row. */
function badgesOf(finding: Exclude<Finding, ErrorFinding>): HTMLElement[] {
  const notes = [
    finding.kind === 'private-key' && 'private key',
    finding.kind === 'signature' && 'signature',
    'marker' in finding && finding.marker && `@${finding.marker}`,
    'options' in finding && finding.options && 'options',
  ];
  const { length } = finding.warnings;
  return [
    ...notes.flatMap((note) => (note ? [element('span', { className: 'badge' }, note)] : [])),
    ...(length > 0 ? [element('span', { className: 'badge warns' }, countOf(length, 'warning'))] : []),
  ];
}
