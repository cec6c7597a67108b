import type { Finding } from '@sshwire/inspect';
import { encodeText } from '@sshwire/wire/bytes';
import { printable } from '@sshwire/wire/support';
import { copyOrSelect } from './clipboard.js';
import { conversionsOf } from './conversions.js';
import { element, errorLine } from './dom.js';

/** The form that writes the file in another format, if it has any. */
export function converterFor(input: string | Uint8Array, finding: Finding): HTMLElement | undefined {
  const conversions = conversionsOf(input, finding);
  if (conversions.length === 0) return undefined;
  const isLocked = finding.kind === 'private-key' && finding.encrypted;
  const format = element('select', {}, ...conversions.map(({ name }) => element('option', {}, name)));
  const passphrase = element('input', { type: 'password', autocomplete: 'off' });
  const passphraseField = element('label', {}, 'Passphrase', passphrase);
  const staysLocked = element('input', { type: 'checkbox', checked: true });
  const lockChoice = element('label', { className: 'choice' }, staysLocked, 'Keep it locked');
  const submit = element('button', { type: 'submit' }, 'Convert');
  const progress = element('output');
  const result = element('div');

  async function convert(): Promise<HTMLElement | string> {
    const conversion = conversions[format.selectedIndex];
    const passphrases = { old: passphrase.value, new: staysLocked.checked ? passphrase.value : '' };
    const text = await conversion?.run(passphrases, (fraction) => {
      progress.value = `Working… ${Math.floor(fraction * 100)}%`;
    });
    return conversion && text ? resultView(text.endsWith('\n') ? text : `${text}\n`, conversion.fileName) : '';
  }

  function askOnlyWhatIsNeeded(): void {
    const conversion = conversions[format.selectedIndex];
    passphraseField.hidden = !conversion?.opensKey;
    lockChoice.hidden = !conversion?.writesSecret;
  }
  askOnlyWhatIsNeeded();
  format.addEventListener('change', askOnlyWhatIsNeeded);

  const controls = [element('label', {}, 'Format', format), isLocked && passphraseField, isLocked && lockChoice];
  const form = element('form', { className: 'controls' }, ...controls, submit, progress);
  // A result must not outlive the choices that made it.
  let changes = 0;
  form.addEventListener('input', () => {
    changes++;
    result.replaceChildren();
  });
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (submit.ariaDisabled === 'true') return;
    submit.ariaDisabled = 'true';
    const changesBefore = changes;
    const view = await convert().catch(errorLine);
    result.replaceChildren(changes === changesBefore ? view : 'The choices changed meanwhile. Convert again.');
    submit.ariaDisabled = 'false';
    progress.value = '';
  });
  return element('section', {}, element('h3', {}, 'Copy or save it in another format'), form, result);
}

function resultView(text: string, fileName: string): HTMLElement {
  const rows = Math.min(10, Math.max(3, text.split('\n').length));
  const box = element('textarea', {
    readOnly: true,
    spellcheck: false,
    rows,
    ariaLabel: 'Result',
    value: text.split('\n').map(printable).join('\n'),
  });
  const notice = element('output');
  async function copy(): Promise<void> {
    notice.value = await copyOrSelect(text, () => box.select());
  }
  function save(): void {
    const href = URL.createObjectURL(
      new Blob([new Uint8Array(encodeText(text))], { type: 'application/octet-stream' }),
    );
    element('a', { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href));
  }
  const buttons = [
    element('button', { type: 'button', onclick: copy }, 'Copy'),
    element('button', { type: 'button', onclick: save }, 'Save'),
  ];
  return element('div', {}, box, element('div', { className: 'controls' }, ...buttons, notice));
}
