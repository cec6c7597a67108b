import { type ErrorFinding, type FieldRow, type Finding, summarize } from '@sshwire/inspect';
import { printable } from '@sshwire/wire/support';
import { paint } from '../io/colour.js';

const BYTES_PER_ROW = 16;
const HEX_WIDTH = BYTES_PER_ROW * 3 - 1;

export function findingLines(place: string, finding: Exclude<Finding, ErrorFinding>): string[] {
  const { title, rows } = summarize(finding);
  const width = Math.max(...rows.map(({ name }) => name.length));
  return [
    paint('bold', printable(`${place}: ${title}`)),
    ...rows.flatMap(({ name, values }) =>
      values.map((value, index) => `  ${paint('dim', (index === 0 ? name : '').padEnd(width))}  ${printable(value)}`),
    ),
    ...finding.warnings.map((warning) => paint('yellow', `  Warning: ${printable(warning)}`)),
    ...(finding.fields ? fieldLines(finding.fields) : []),
  ];
}

function fieldLines(fields: readonly FieldRow[]): string[] {
  const heading = `  offset  length  ${'bytes'.padEnd(HEX_WIDTH)}  field`;
  return ['', paint('dim', heading), ...fields.flatMap(linesOfField)];
}

function linesOfField({ path, offset, length, hex, value }: FieldRow): string[] {
  const [first = '', ...others] = hex === null ? ['(secret)'] : hexRows(hex);
  const place = `${String(offset).padStart(8)}${String(length).padStart(8)}`;
  const meaning = value === undefined ? '' : ` = ${printable(value)}`;
  return [
    `${place}  ${first.padEnd(HEX_WIDTH)}  ${paint('bold', path)}${meaning}`,
    ...others.map((row) => `${' '.repeat(place.length)}  ${row}`),
  ];
}

function hexRows(hex: string): string[] {
  const rows = hex.match(new RegExp(`.{1,${BYTES_PER_ROW * 2}}`, 'g')) ?? [];
  return rows.map((row) => row.replace(/..(?!$)/g, '$& '));
}
