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

describeWith(['chromium', 'ssh-keygen'], 'the inspector, opened from a file', () => {
  it('shows the sample by keyboard alone, lights the bytes of a field, and asks for nothing', async () => {
    const { page, shown, requests, errors } = await openInspector();
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter', ...Array(5).fill('Tab'), ...Array(4).fill('ArrowDown')])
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

  it('drops a result whose choices changed during the work', async () => {
    const { page } = await openInspector();
    await page.locator('#file').setInputFiles(fixturePath('ed25519.ppk.locked'));
    await page.getByLabel('Format').selectOption('Private key: OpenSSH');
    await page.getByLabel('Passphrase').fill('correct horse');
    await page.getByLabel('Keep a private key locked').uncheck();
    await page.getByLabel('Keep a private key locked').evaluate((box) => {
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
    for (const name of ['Convert', 'Copy']) await page.getByRole('button', { name }).click();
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
