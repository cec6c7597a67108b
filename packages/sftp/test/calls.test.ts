import * as fs from 'node:fs';
import { join } from 'node:path';
import { openSftp } from '@sshwire/sftp';
import { expect, it } from 'vitest';
import { contentsOf, digestOf, folderWith, newFolder, sample, serve } from '#test/sftp';
import { describeWith } from '#test/tools';

const bytesOf = async (stream) => Buffer.from(await new Response(stream).arrayBuffer());

describeWith(['sftp-server'], "with OpenSSH's sftp-server", () => {
  it("takes the server's limits", async () => {
    const sftp = await serve(newFolder());
    expect(sftp.limits).toMatchObject({ packet: 262_144, read: 261_120, write: 261_120 });
    expect(sftp.extensions).toContain('posix-rename@openssh.com');
  });

  it.each([0, 1, 261_119, 261_120, 261_121, 522_240, 20_000_000])('writes and reads %i bytes', async (size) => {
    const folder = newFolder();
    const sftp = await serve(folder);
    await sftp.writeFile('a', sample(size));
    expect(digestOf(fs.readFileSync(join(folder, 'a')))).toBe(digestOf(sample(size)));
    expect(digestOf(await sftp.readFile('a'))).toBe(digestOf(sample(size)));
  });

  it('appends, and creates exclusively with a mode', async () => {
    const folder = newFolder();
    const sftp = await serve(folder);
    await sftp.writeFile('a', 'é', { flag: 'wx', mode: 0o600 });
    await sftp.appendFile('a', '!');
    await new Blob(['?']).stream().pipeTo(sftp.createWriteStream('a', { flags: 'a' }));
    await expect(sftp.writeFile('a', '', { flag: 'wx' })).rejects.toThrow(/cannot open a: .*exist already/);
    expect(await sftp.readFile('a', 'utf8')).toBe('é!?');
    expect(fs.statSync(join(folder, 'a')).mode).toBe(0o100600);
  });

  it('changes and reports what node:fs does', async () => {
    const folder = folderWith({ a: 'content' });
    const sftp = await serve(folder);
    await sftp.truncate('a', 3);
    await sftp.chmod('a', 0o640);
    await sftp.chown('a', process.getuid(), process.getgid());
    await sftp.utimes('a', 1000, new Date('2100-01-01'));
    const { size, mode, uid, gid, atime, mtime } = fs.statSync(join(folder, 'a'));
    expect([size, mode, atime, mtime]).toEqual([3, 0o100640, new Date(1e6), new Date('2100-01-01')]);
    expect(await sftp.stat('a')).toMatchObject({ size, mode, uid, gid, atime, mtime });
  });

  it('makes, reads and renames links', async () => {
    const folder = folderWith({ a: 'new', b: 'old' });
    const sftp = await serve(folder);
    await sftp.rename('a', 'b');
    await sftp.symlink('b', 'soft');
    await sftp.link('b', 'hard');
    expect(contentsOf(folder)).toEqual({ b: 'new', hard: 'new', soft: 'special' });
    expect(await sftp.readlink('soft')).toBe('b');
    expect(await sftp.realpath('soft')).toBe(fs.realpathSync(join(folder, 'b')));
    expect([(await sftp.lstat('soft')).isSymbolicLink(), (await sftp.stat('soft')).isFile()]).toEqual([true, true]);
  });

  it('lists a long folder, and keeps names that are not UTF-8', async () => {
    const names = Array.from({ length: 250 }, (_, index) => `f${index}`);
    const folder = folderWith({ ...Object.fromEntries(names.map((name) => [name, ''])), 'sub/': '' });
    fs.writeFileSync(Buffer.from(`${folder}/caf\xe9`, 'latin1'), 'latin');
    const sftp = await serve(folder);
    expect((await sftp.readdir('.')).sort()).toEqual(['caf\udce9', ...names, 'sub'].sort());
    expect(await sftp.readFile('caf\udce9', 'utf8')).toBe('latin');
    const entries = await sftp.readdir('.', { withFileTypes: true });
    expect(entries.filter((entry) => entry.isDirectory()).map(({ name }) => name)).toEqual(['sub']);
  });

  it('makes and removes trees, and never what a link points to', async () => {
    const folder = folderWith({ 'kept/a': 'a' });
    const sftp = await serve(folder);
    await Promise.all(['x/y/z/', 'x/y/w', `${folder}/x/v`, 'x'].map((path) => sftp.mkdir(path, { recursive: true })));
    expect(Object.keys(contentsOf(join(folder, 'x')))).toEqual(['v/', 'y/w/', 'y/z/']);
    await expect(sftp.mkdir('kept/a', { recursive: true })).rejects.toThrow('cannot create kept/a');
    for (const link of ['x/y/link', 'link']) await sftp.symlink(join(folder, 'kept'), link);
    await expect(sftp.rm('x')).rejects.toThrow('set recursive');
    for (const path of ['.', 'x/..']) await expect(sftp.rm(path, { recursive: true })).rejects.toThrow('own name');
    for (const path of ['x', 'link/', 'missing']) await sftp.rm(path, { recursive: true, force: true });
    expect(contentsOf(folder)).toEqual({ 'kept/a': 'a' });
  });

  it('reads and writes through a handle, in turn or at a position', async () => {
    const folder = newFolder();
    const file = await (await serve(folder)).open('a', 'w+');
    await Promise.all([file.write(Buffer.from('abc')), file.write(Buffer.from('-def-'), 1, 3)]);
    await file.write(Buffer.from('X'), 0, 1, 1);
    await file.sync();
    const buffer = Buffer.from('........');
    expect(await file.read(buffer, 1, 7, 0)).toEqual({ bytesRead: 6 });
    expect(await file.read(buffer)).toEqual({ bytesRead: 0 });
    expect(String(buffer)).toBe('.aXcdef.');
    await file.truncate(2);
    await file.chmod(0o600);
    await file.utimes(1, 2);
    expect(await file.stat()).toMatchObject({ size: 2, mode: 0o100600, mtime: new Date(2000) });
    await file.close();
    await expect(file.stat()).rejects.toMatchObject({ code: 'closed' });
  });

  it('reaches offsets above 4 GiB', async () => {
    const folder = folderWith({ a: '' });
    const sftp = await serve(folder);
    const start = 2 ** 32 + 5;
    await new Blob(['far']).stream().pipeTo(sftp.createWriteStream('a', { start }));
    expect([fs.statSync(join(folder, 'a')).size, (await sftp.stat('a')).size]).toEqual([start + 3, start + 3]);
    expect(String(await bytesOf(sftp.createReadStream('a', { start: start - 1 })))).toBe('\0far');
  });

  it.each([{ start: 5 }, { end: 0 }, { start: 1, end: 261_120 }, { start: 9e5 }, { end: 9e6 }, { start: 3, end: 6e5 }])(
    'streams the range %j as node:fs does',
    async (range) => {
      const folder = folderWith({ a: sample(800_000) });
      const expected = Buffer.concat(await fs.createReadStream(join(folder, 'a'), range).toArray());
      expect(digestOf(await bytesOf((await serve(folder)).createReadStream('a', range)))).toBe(digestOf(expected));
    },
  );

  it('lets a writer reuse its buffer, and writes without waiting for the close', async () => {
    const folder = newFolder();
    const writer = (await serve(folder)).createWriteStream('a').getWriter();
    const whole = sample(3_000_000);
    const buffer = Buffer.alloc(10_000);
    for (let offset = 0; offset < whole.length; offset += buffer.length) {
      whole.copy(buffer, 0, offset);
      await writer.write(buffer);
    }
    await expect.poll(() => contentsOf(folder), { timeout: 30_000 }).toEqual({ a: digestOf(whole) });
    await writer.close();
  });

  it.each([
    ['not-found', 'cannot open no\\033: no such file or folder', (sftp) => sftp.readFile('no\x1b')],
    ['not-found', 'cannot open no', (sftp) => bytesOf(sftp.createReadStream('no'))],
    ['not-found', 'cannot open no/a', (sftp) => sftp.createWriteStream('no/a').close()],
    ['not-found', 'cannot rename no to b', (sftp) => sftp.rename('no', 'b')],
    ['unavailable', /cannot read sub: .* a folder/, (sftp) => sftp.readFile('sub')],
    ['unavailable', /cannot remove sub: .* not be empty/, (sftp) => sftp.rmdir('sub')],
    ['limit-exceeded', 'raise maxSize', (sftp) => sftp.readFile('sub/a', { maxSize: 2 })],
    ['limit-exceeded', 'too long', (sftp) => sftp.stat('a'.repeat(300_000))],
    ['aborted', 'cancelled', (sftp) => sftp.writeFile('sub/a', '', { signal: AbortSignal.abort() })],
    ['invalid-argument', 'NUL', (sftp) => sftp.unlink('sub/a\0')],
    ['invalid-argument', 'expected a string', (sftp) => sftp.stat()],
    ['invalid-argument', 'a string or a Uint8Array', (sftp) => sftp.writeFile('sub/a', 5)],
    ['invalid-argument', 'flag', (sftp) => sftp.open('sub/a', 'rw')],
    ['invalid-argument', '"flag"', (sftp) => sftp.createWriteStream('sub/a', { flag: 'a' })],
    ['invalid-argument', 'start', (sftp) => sftp.createReadStream('sub/a', { start: -1 })],
    ['invalid-argument', 'mode', (sftp) => sftp.chmod('sub/a', '644')],
    ['invalid-argument', 'mtime', (sftp) => sftp.utimes('sub/a', 0, Date.now())],
    ['invalid-argument', 'utf8', (sftp) => sftp.readFile('sub/a', 'hex')],
  ])('fails with %s, saying %s, and goes on', async (code, message, call) => {
    const sftp = await serve(folderWith({ 'sub/a': 'abc' }));
    const failing = (async () => call(sftp))();
    await expect(failing).rejects.toMatchObject({ code });
    await expect(failing).rejects.toThrow(message);
    expect(await sftp.readFile('sub/a', 'utf8')).toBe('abc');
  });

  it('says when it is denied', async () => {
    await expect((await serve(newFolder(), '-R')).writeFile('a', '')).rejects.toMatchObject({
      code: 'permission-denied',
      message: 'cannot open a: permission denied',
    });
  });

  it('fails pending and later calls once it is closed', async () => {
    const sftp = await serve(newFolder());
    const pending = sftp.stat('.');
    await sftp.close();
    for (const call of [pending, sftp.readdir('.')]) await expect(call).rejects.toMatchObject({ code: 'closed' });
  });
});

it.each([undefined, {}, 'host', Promise.resolve()])('openSftp refuses %s', async (source) => {
  await expect(openSftp(source)).rejects.toMatchObject({ code: 'invalid-argument' });
});
