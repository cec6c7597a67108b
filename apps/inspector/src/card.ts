import { type Finding, type SummaryRow, summarize } from '@sshwire/inspect';
import { SshwireError } from '@sshwire/wire';
import { copyOrSelect } from './clipboard.js';
import { element, errorLine, withWholeDates } from './dom.js';
import { hexView } from './hex-view.js';
import { timeline } from './timeline.js';

interface CardOptions {
  readonly md5: string | undefined;
  /** It is all that the file holds. */
  readonly isAlone?: boolean;
  readonly converter?: HTMLElement | undefined;
}

const NOTICE_MILLISECONDS = 4000;

export function cardFor(finding: Finding, { md5, isAlone = false, converter }: CardOptions): HTMLElement {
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
      element('dl', {}, ...rows.flatMap((row) => definitionsOf(row, finding, md5))),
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

function definitionsOf({ name, values }: SummaryRow, finding: Finding, md5: string | undefined): HTMLElement[] {
  const term = element('dt', {}, name);
  const [first = ''] = values;
  if (name === 'Fingerprint') {
    const md5Row = md5 ? [element('dt', {}, 'MD5'), copyable(md5, 'MD5 fingerprint')] : [];
    return [term, copyable(first, 'SHA-256 fingerprint'), ...md5Row];
  }
  if (name === 'Signing CA' && finding.kind === 'certificate')
    return [term, copyable(finding.caFingerprint, "CA's fingerprint", ` (${finding.signatureAlgorithm})`)];
  return [term, ...values.map((value) => element('dd', {}, ...withWholeDates(value)))];
}

function copyable(fingerprint: string, what: string, remark?: string): HTMLElement {
  const text = element('span', {}, fingerprint);
  const notice = element('output');
  async function copy(): Promise<void> {
    notice.value = await copyOrSelect(fingerprint, () => getSelection()?.selectAllChildren(text));
    setTimeout(() => notice.replaceChildren(), NOTICE_MILLISECONDS);
  }
  const button = element('button', { type: 'button', ariaLabel: `Copy the ${what}`, onclick: copy }, 'Copy');
  return element('dd', {}, text, remark, ' ', button, ' ', notice);
}

function picture(randomart: string): HTMLElement {
  return element('pre', {
    className: 'randomart',
    role: 'img',
    ariaLabel: 'Randomart of the key',
    textContent: randomart,
  });
}
