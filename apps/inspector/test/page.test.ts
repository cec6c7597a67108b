import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatPublicKey } from '@sshwire/keys';
import { expect, it, onTestFinished } from 'vitest';
import { openPage } from '#test/browser';
import { bodyOf } from '#test/bytes';
import { fixture, fixturePath } from '#test/fixtures';
import { lineOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { describeWith, repository, run } from '#test/tools';
import { closePrimesKey } from '#test/weak-keys';

const address = pathToFileURL(join(repository, 'apps/inspector/dist/index.html')).href;

async function openInspector(options) {
  const opened = await openPage(options);
  await opened.page.goto(address);
  return {
    ...opened,
    paste: (text) => opened.page.getByLabel('Paste').fill(text),
    shown: () => opened.page.locator('#results').innerText(),
  };
}

const fingerprintOf = (name, hash = 'sha256') =>
  run('ssh-keygen', ['-l', '-E', hash, '-f', fixturePath(name)]).split(' ')[1];
const hostLines = (count) =>
  Array.from({ length: count }, (_, index) => `host${index + 1}.example.com ${lineOf('ed25519')}\n`).join('');

describeWith(['chromium', 'ssh-keygen'], 'the inspector, opened from a file', () => {
  it('shows the sample by keyboard alone, lights the bytes of a field, and asks for nothing', async () => {
    const { page, shown, requests, errors } = await openInspector();
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter', ...Array(8).fill('Tab'), ...Array(4).fill('ArrowDown')])
      await page.keyboard.press(key);
    const [fingerprint, ...picture] = run('ssh-keygen', [
      '-lv',
      '-f',
      join(repository, 'examples/samples/id_ed25519-cert.pub'),
    ])
      .trim()
      .split('\n');
    for (const part of [fingerprint.split(' ')[1], picture.join('\n'), 'not trust', 'until 2046'])
      expect(await shown()).toContain(part);
    expect(await page.locator('.lit').allTextContents()).toEqual(['serial 42', '00 00 00 00 00 00 00 2a ']);
    expect([requests, errors]).toEqual([[address], []]);
  });

  it('shows HTML and direction marks in a comment as text', async () => {
    const { page, paste, shown, errors } = await openInspector();
    await paste(`${lineOf('rsa')} <img src=x onerror="alert(1)"><b>bold</b>\u202e`);
    expect(await shown()).toContain('<img src=x onerror="alert(1)"><b>bold</b>\\u202e');
    expect([await page.locator('#results img, #results b').count(), errors]).toEqual([0, []]);
    await paste(fixture('x509.pem'));
    expect(await page.getByRole('alert').innerText()).toContain('X.509');
  });

  it('shows a weakness, the size of a field, and conversion in place of a command', async () => {
    const { page, paste, shown } = await openInspector();
    expect(await page.getByText('can then be converted').isVisible()).toBe(true);
    await paste(formatPublicKey(closePrimesKey()));
    expect(await shown()).toContain('primes are so close');
    expect(await page.getByText('can then be converted').isVisible()).toBe(false);
    await paste(fixture('ed25519-cert.pub'));
    expect(await shown()).toMatch(/another format.*nonce 32 bytes \+ 4 of length/s);
    await paste(fixture('rsa.rfc4716'));
    expect([
      /convert it to the OpenSSH format below/.test(await shown()),
      /sshwire convert/.test(await shown()),
    ]).toEqual([true, false]);
  });

  it('opens a DER file', async () => {
    const { page, shown } = await openInspector();
    await page.locator('#file').setInputFiles(scratchFile(bodyOf(fixture('rsa.spki'))));
    await expect.poll(shown).toContain(fixture('rsa.fingerprints').split(' ')[1]);
  });

  it('cannot reach even a server on this machine', async () => {
    const received = [];
    const server = createServer((request, response) => received.push(request.url) && response.end()).listen(
      0,
      '127.0.0.1',
    );
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const { page, errors } = await openInspector({ offline: false });
    const outcome = await page.evaluate(
      (url) =>
        fetch(url, { mode: 'no-cors' }).then(
          () => 'sent',
          () => 'blocked',
        ),
      `http://127.0.0.1:${server.address().port}/`,
    );
    expect([outcome, received, errors.join()]).toEqual([
      'blocked',
      [],
      expect.stringContaining('Content Security Policy'),
    ]);
  });

  it('unlocks a PPK, and saves it as a key that ssh-keygen opens with the same passphrase', async () => {
    const { page } = await openInspector();
    await page.locator('#file').setInputFiles(fixturePath('ed25519.ppk.locked'));
    await page.getByLabel('Format').selectOption('Private key: OpenSSH');
    const submit = (passphrase) =>
      page
        .getByLabel('Passphrase')
        .fill(passphrase)
        .then(() => page.keyboard.press('Enter'));
    await submit('wrong');
    expect(await page.getByRole('alert').innerText()).toBe('The passphrase is wrong');
    await submit('correct horse');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Save' }).click(),
    ]);
    const saved = scratchFile(readFileSync(await download.path()));
    expect(run('ssh-keygen', ['-y', '-P', 'correct horse', '-f', saved])).toBe(fixture('ed25519.pub'));
    expect(() => run('ssh-keygen', ['-y', '-P', '', '-f', saved])).toThrow();
  });

  it('gives the public half of a locked key without its passphrase, in the formats that can hold it', async () => {
    const { page } = await openInspector();
    await page.locator('#file').setInputFiles(fixturePath('ed25519.ppk.locked'));
    await page.getByRole('button', { name: 'Convert' }).click();
    expect(await page.getByLabel('Result').inputValue()).toBe(fixture('ed25519.pub'));
    expect(await page.getByLabel('Format').innerText()).not.toMatch(/PKCS#1|Private key: PEM/);
  });

  it('asks for a passphrase only where the conversion needs it', async () => {
    const { page } = await openInspector();
    async function open(name) {
      await page.locator('#file').setInputFiles(fixturePath(name));
      await page.getByText(name, { exact: true }).waitFor();
    }
    async function asked(format) {
      await page.getByLabel('Format').selectOption(format);
      return Promise.all(['Passphrase', 'Keep it locked'].map((label) => page.getByLabel(label).isVisible()));
    }
    async function converted(passphrase) {
      if (passphrase) await page.getByLabel('Passphrase').fill(passphrase);
      await page.getByRole('button', { name: 'Convert' }).click();
      return page.getByLabel('Result').inputValue();
    }
    const withoutComment = (name) => `${fixture(name).split(' ', 2).join(' ')}\n`;

    await open('ed25519.locked');
    expect(await page.getByLabel('Passphrase').isVisible()).toBe(false);
    expect(await asked('Private key: PPK 3')).toEqual([true, true]);
    await page.getByLabel('Passphrase').fill('left behind');
    expect([await asked('Public key: OpenSSH'), await converted()]).toEqual([
      [false, false],
      withoutComment('ed25519.pub'),
    ]);
    expect(await asked('Public key: OpenSSH, with its comment')).toEqual([true, false]);
    expect(await converted('correct horse')).toBe(fixture('ed25519.pub'));

    await open('rsa.pem.locked');
    expect(await asked('Public key: OpenSSH')).toEqual([true, false]);
    expect(await converted('correct horse')).toBe(withoutComment('rsa.pub'));

    await open('ed25519');
    expect(await asked('Private key: PPK 3')).toEqual([false, false]);
  });

  it('names the project and its version', async () => {
    const { page } = await openInspector();
    const { version } = JSON.parse(readFileSync(join(repository, 'apps/cli/package.json'), 'utf8'));
    expect(await page.getByRole('banner').innerText()).toContain(`sshwire ${version}`);
  });

  it('shows the MD5 of every kind of file that has a key', async () => {
    const { paste, shown } = await openInspector();
    const texts = ['rsa.pub', 'rsa.spki', 'rsa-cert.pub', 'rsa', 'rsa.ppk2.locked', 'rsa.sig'].map((name) =>
      fixture(name),
    );
    for (const text of [...texts, `@revoked * ${lineOf('rsa')}`, `command="echo \\"a b\\"" ${lineOf('rsa')}`]) {
      await paste(text);
      expect(await shown()).toContain(fingerprintOf('rsa.pub', 'md5'));
    }
  });

  it('copies a fingerprint, or selects it where the browser will not', async () => {
    const { page, paste } = await openInspector({ permissions: ['clipboard-read', 'clipboard-write'] });
    await paste(fixture('rsa-cert.pub'));
    for (const [name, expected] of [
      ['SHA-256 fingerprint', fingerprintOf('rsa.pub')],
      ['MD5 fingerprint', fingerprintOf('rsa.pub', 'md5')],
      ["CA's fingerprint", fingerprintOf('ca.pub')],
    ]) {
      await page.getByRole('button', { name }).click();
      await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(expected);
    }
    await page.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }));
    await page.getByRole('button', { name: 'SHA-256 fingerprint' }).click();
    expect(await page.evaluate(() => String(getSelection()))).toBe(fingerprintOf('rsa.pub'));
  });

  it.each([1100, 320])('shows 60 hosts as a short table whose rows open, %i pixels wide', async (width) => {
    const { page, paste, shown, errors } = await openInspector({ viewport: { width, height: 640 } });
    const size = () => page.evaluate(() => [document.documentElement.scrollWidth, document.body.scrollHeight < 3000]);
    await paste(`${hostLines(59)}${'long-name.'.repeat(20)}example.com ${lineOf('rsa')}\n`);
    expect([await page.locator('tbody tr').count(), await size()]).toEqual([60, [width, true]]);

    const opener = page.getByRole('button', { name: 'long-name' });
    await opener.press('Enter');
    expect(await shown()).toContain(fingerprintOf('rsa.pub', 'md5'));
    expect([await opener.getAttribute('aria-expanded'), (await size())[0]]).toEqual(['true', width]);
    await page.getByRole('cell', { name: 'RSA', exact: true }).click();
    expect([await page.getByRole('article').count(), errors]).toEqual([0, []]);
  });

  it('filters a whole list, also past the rows that are shown and by hashed names', async () => {
    const { page, paste, shown } = await openInspector();
    const hashed = scratchFile(`hidden.example.org ${lineOf('p256')}\n[hidden.example.org]:2222 ${lineOf('p384')}\n`);
    run('ssh-keygen', ['-H', '-f', hashed]);
    await paste(
      `${hostLines(150)}${readFileSync(hashed, 'utf8')}@revoked <b>old</b> ${lineOf('dsa')}\nbroken ssh-rsa AAAA\n`,
    );
    const lines = () => page.locator('tbody td:first-child').allTextContents();
    expect([(await lines()).length, await shown()]).toEqual([
      100,
      expect.stringContaining('154 items, 1 error, 1 warning'),
    ]);
    await page.getByRole('button', { name: 'Show more (54 left)' }).click();
    expect([(await lines()).length, await page.getByText('Show more').isVisible()]).toEqual([154, false]);
    expect(await shown()).toMatch(/<b>old<\/b>\s*@revoked\s*1 warning/);

    for (const [query, expected] of [
      ['HOST149.', ['149']],
      ['hidden.example.org', ['151']],
      ['hidden.example.org:2222', ['152']],
      ['[hidden.example.org]:2222', ['152']],
      [fingerprintOf('p384.pub'), ['152']],
      [fingerprintOf('p256.pub', 'md5'), ['151']],
      ['ecdsa nistp384', ['152']],
      ['warning', ['153']],
      ['error', ['154']],
      ['nowhere:99999', []],
    ]) {
      await page.getByLabel('Filter').fill(query);
      expect([query, await lines()]).toEqual([query, expected]);
    }
    expect(await shown()).toContain('0 of 154 items');
  });

  it('drops a result whose choices changed during the work', async () => {
    const { page } = await openInspector();
    await page.locator('#file').setInputFiles(fixturePath('ed25519.ppk.locked'));
    await page.getByLabel('Format').selectOption('Private key: OpenSSH');
    await page.getByLabel('Passphrase').fill('correct horse');
    await page.getByLabel('Keep it locked').uncheck();
    await page.getByLabel('Keep it locked').evaluate((box) => {
      box.form.requestSubmit();
      box.click();
    });
    await page.getByText('Convert again').waitFor();
    expect(await page.getByLabel('Result').count()).toBe(0);
  });

  it('takes a dropped file, and copies it in another format', async () => {
    const { page } = await openInspector({ permissions: ['clipboard-read', 'clipboard-write'] });
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'id_rsa.pub'));
      return transfer;
    }, fixture('rsa.pub'));
    await page.dispatchEvent('h1', 'drop', { dataTransfer });
    await page.getByLabel('Format').selectOption('SPKI (PEM)');
    for (const name of ['Convert', 'Copy']) await page.getByRole('button', { name, exact: true }).click();
    await page.getByText('Copied').waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(fixture('rsa.spki'));
  });

  it('fits a phone, and follows light or dark', async () => {
    const { page, paste } = await openInspector({ viewport: { width: 320, height: 640 } });
    await paste(fixture('rsa-cert.pub'));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    await page.getByRole('button', { name: 'sample' }).click();
    expect(
      await page.locator('time').evaluateAll((dates) => dates.map((date) => date.getClientRects().length)),
    ).toEqual([1, 1, 1, 1]);
    const brightness = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return Number(/\d+/.exec(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)));
    };
    expect([(await brightness('light')) > 200, (await brightness('dark')) < 50]).toEqual([true, true]);
  });
});
