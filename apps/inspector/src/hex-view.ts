import type { FieldRow } from '@sshwire/inspect';
import { element } from './dom.js';

const MAX_FIELDS = 1000;
const LENGTH_BYTES = 4;
const STEPS: Readonly<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };

/** A list of fields beside their bytes. Pointing at either, or walking the list with the arrow keys, lights up both. */
export function hexView(allFields: readonly FieldRow[]): HTMLElement {
  const rows = allFields
    .slice(0, MAX_FIELDS)
    .map((field, index) => ({ field, name: nameOf(field, index === 0), bytes: bytesOf(field) }));
  const list = element(
    'div',
    { className: 'fields', role: 'group', ariaLabel: 'Fields' },
    ...rows.map(({ name }) => name),
  );
  const hex = element('div', { className: 'hex' }, element('div', {}, ...rows.map(({ bytes }) => bytes)));

  function light({ offset, length }: FieldRow, name: HTMLElement): void {
    for (const row of rows) {
      row.name.classList.toggle('lit', row.name === name);
      row.bytes.classList.toggle('lit', row.field.offset >= offset && row.field.offset < offset + length);
    }
  }

  for (const [index, { field, name, bytes }] of rows.entries()) {
    function choose(): void {
      light(field, name);
      reveal(bytes, hex);
    }
    name.addEventListener('pointerenter', choose);
    name.addEventListener('focus', choose);
    name.addEventListener('keydown', (event) => {
      const next = event.key in STEPS ? rows[index + (STEPS[event.key] ?? 0)] : undefined;
      if (!next) return;
      event.preventDefault();
      next.name.focus();
    });
    bytes.addEventListener('pointerenter', () => {
      light(field, name);
      reveal(name, list);
    });
  }
  return element('div', { className: 'bytes' }, list, hex);
}

/** Only the first is a stop for the Tab key, so that a long list does not have to be walked to get past it. */
function nameOf({ path, depth, length, hex, value }: FieldRow, isFirst: boolean): HTMLElement {
  const detail = hex === null ? 'secret, not shown' : (value ?? sizeOf(hex, length));
  const name = element(
    'button',
    { type: 'button', className: 'field', tabIndex: isFirst ? 0 : -1 },
    `${path} `,
    element('span', { className: 'aside' }, detail),
  );
  name.style.setProperty('--depth', String(depth));
  return name;
}

function sizeOf(hex: string, length: number): string {
  const hasLength =
    hex.length >= 2 * LENGTH_BYTES && Number.parseInt(hex.slice(0, 2 * LENGTH_BYTES), 16) === length - LENGTH_BYTES;
  return hasLength ? `${length - LENGTH_BYTES} bytes + ${LENGTH_BYTES} of length` : `${length} bytes`;
}

function bytesOf({ hex, length }: FieldRow): HTMLElement {
  return hex === null
    ? element('span', { className: 'aside' }, '·· '.repeat(length))
    : element('span', {}, hex.replace(/../g, '$& '));
}

/** Scrolls the box alone; `scrollIntoView` would move the page under the pointer too. */
function reveal({ offsetTop }: HTMLElement, box: HTMLElement): void {
  const isInView = offsetTop >= box.scrollTop && offsetTop < box.scrollTop + box.clientHeight * 0.9;
  if (!isInView) box.scrollTop = offsetTop - box.clientHeight / 3;
}
