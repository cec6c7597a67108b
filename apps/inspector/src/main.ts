import { type Finding, inspect } from '@sshwire/inspect';
import { printable } from '@sshwire/wire/support';
import { cardFor } from './card.js';
import { converterFor } from './converter.js';
import { byId, errorLine } from './dom.js';
import { filterFor } from './filter.js';
import { listView } from './list.js';
import { md5LookupFor } from './md5.js';
import { SAMPLE } from './sample.js';

/** One item with a few errors beside it, such as an ssh_config with a bad line, is no list. */
const MAX_ERRORS_BESIDE_A_CARD = 10;
const MAX_EXPLAINED_LENGTH = 1024 * 1024;
const MAX_FILE_LENGTH = 256 * 1024 * 1024;

const text = byId('text', HTMLTextAreaElement);
const picker = byId('file', HTMLInputElement);
const status = byId('status', HTMLOutputElement);
const results = byId('results', HTMLDivElement);

function show(input: string | Uint8Array, fileName?: string): void {
  status.value = printable(fileName ?? '');
  try {
    const findings = inspect(input, { explain: input.length <= MAX_EXPLAINED_LENGTH, randomart: true, fileName });
    results.replaceChildren(...viewsOf(input, findings));
    status.value ||= findings.length === 1 ? 'One item' : `${findings.length} items`;
  } catch (error) {
    results.replaceChildren(errorLine(error));
  }
}

function viewsOf(input: string | Uint8Array, findings: readonly Finding[]): HTMLElement[] {
  const md5Of = md5LookupFor(input);
  const errors = findings.filter(({ kind }) => kind === 'error').length;
  if (findings.length - errors > 1 || errors > MAX_ERRORS_BESIDE_A_CARD)
    return [listView(findings, filterFor(input, findings, md5Of), md5Of)];
  const isAlone = findings.length === 1;
  return findings.map((finding) =>
    cardFor(finding, { md5: md5Of(finding), isAlone, converter: isAlone ? converterFor(input, finding) : undefined }),
  );
}

function showText(value: string = text.value): void {
  if (value !== text.value) text.value = value;
  status.value = '';
  if (value.trim() === '') results.replaceChildren();
  else show(value);
}

/** A file is read as bytes: the text box would change its line endings, and put a private key on the screen. */
async function showFile(file: File | undefined): Promise<void> {
  if (!file) return;
  text.value = '';
  try {
    if (file.size > MAX_FILE_LENGTH) throw new RangeError('the file is longer than the limit of 256 MiB');
    show(new Uint8Array(await file.arrayBuffer()), file.name);
  } catch (error) {
    results.replaceChildren(errorLine(error));
  }
  picker.value = '';
}

text.addEventListener('input', () => showText());
picker.addEventListener('change', () => showFile(picker.files?.[0]));
byId('open', HTMLButtonElement).addEventListener('click', () => picker.click());
byId('sample', HTMLButtonElement).addEventListener('click', () => showText(SAMPLE));
byId('clear', HTMLButtonElement).addEventListener('click', () => showText(''));

document.addEventListener('dragleave', () => document.body.classList.remove('dropping'));
document.addEventListener('dragover', (event) => {
  event.preventDefault();
  document.body.classList.add('dropping');
});
document.addEventListener('drop', (event) => {
  event.preventDefault();
  document.body.classList.remove('dropping');
  const file = event.dataTransfer?.files[0];
  if (file) void showFile(file);
  else showText(event.dataTransfer?.getData('text/plain'));
});
