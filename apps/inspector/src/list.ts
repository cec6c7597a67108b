import type { Finding } from '@sshwire/inspect';
import { countOf, element } from './dom.js';
import type { Filter } from './filter.js';
import { COLUMNS, rowFor } from './list-row.js';
import type { Md5Lookup } from './md5.js';

const PAGE_LENGTH = 100;

/** A table of findings under a filter. The filter searches them all, but rows are made a page at a time. */
export function listView(findings: readonly Finding[], filter: Filter, md5Of: Md5Lookup): HTMLElement {
  const query = element('input', {
    type: 'search',
    spellcheck: false,
    autocomplete: 'off',
    autocapitalize: 'off',
    placeholder: 'Host, comment, type or fingerprint',
  });
  const tally = element('output');
  const head = element('tr', {}, ...COLUMNS.map((name) => element('th', { scope: 'col' }, name)));
  const body = element('tbody');
  const table = element('table', {}, element('thead', {}, head), body);
  const more = element('button', { type: 'button', className: 'more' });
  let matches = findings;
  let shown = 0;

  function showPage(): HTMLElement[] {
    const rows = matches.slice(shown, shown + PAGE_LENGTH).map((finding) => rowFor(finding, md5Of));
    body.append(...rows);
    shown += rows.length;
    more.hidden = shown === matches.length;
    more.textContent = `Show more (${matches.length - shown} left)`;
    return rows;
  }

  function refresh(): void {
    matches = filter(query.value);
    shown = 0;
    body.replaceChildren();
    showPage();
    table.hidden = matches.length === 0;
    tally.value = tallyOf(matches, findings.length);
  }

  query.addEventListener('input', refresh);
  more.addEventListener('click', () => showPage()[0]?.querySelector('button')?.focus());
  refresh();
  return element(
    'section',
    { className: 'card list', ariaLabel: 'Items' },
    element('div', { className: 'controls' }, element('label', {}, 'Filter', query), tally),
    table,
    more,
  );
}

/** It counts the faults too, as they may be on a page that is not shown yet. */
function tallyOf(matches: readonly Finding[], total: number): string {
  const errors = matches.filter(({ kind }) => kind === 'error').length;
  const warnings = matches.flatMap((finding) => (finding.kind === 'error' ? [] : finding.warnings)).length;
  return [
    matches.length === total ? countOf(total, 'item') : `${matches.length} of ${countOf(total, 'item')}`,
    ...(errors > 0 ? [countOf(errors, 'error')] : []),
    ...(warnings > 0 ? [countOf(warnings, 'warning')] : []),
  ].join(', ');
}
