import { type Finding, type SummaryRow, summarize } from '@sshwire/inspect';
import { SshwireError } from '@sshwire/wire';
import { element, errorLine, withWholeDates } from './dom.js';
import { hexView } from './hex-view.js';
import { timeline } from './timeline.js';

export function cardFor(finding: Finding, isAlone: boolean, converter: HTMLElement | undefined): HTMLElement {
  if (finding.kind === 'error') return errorLine(new SshwireError(finding.code, finding.message, finding));
  const { title, rows } = summarize(finding);
  const randomart = 'randomart' in finding ? finding.randomart : undefined;
  return element(
    'article',
    { className: 'card' },
    element('h2', {}, isAlone || !finding.line ? title : `line ${finding.line}: ${title}`),
    ...finding.warnings.map((warning) =>
      element('p', { className: 'warning' }, ...withWholeDates(converter ? withoutCommand(warning) : warning)),
    ),
    element(
      'div',
      { className: 'overview' },
      element('dl', {}, ...rows.flatMap(definition)),
      randomart && picture(randomart),
    ),
    finding.kind === 'certificate' && timeline(BigInt(finding.validAfter), BigInt(finding.validBefore)),
    converter,
    finding.fields &&
      element('details', { open: isAlone }, element('summary', {}, 'Fields and bytes'), hexView(finding.fields)),
  );
}

function withoutCommand(warning: string): string {
  return warning.replace(/To mend it: sshwire convert .*/, 'To mend it, convert it to the OpenSSH format below.');
}

function definition({ name, values }: SummaryRow): HTMLElement[] {
  return [element('dt', {}, name), ...values.map((value) => element('dd', {}, ...withWholeDates(value)))];
}

function picture(randomart: string): HTMLElement {
  return element('pre', {
    className: 'randomart',
    role: 'img',
    ariaLabel: 'Randomart of the key',
    textContent: randomart,
  });
}
