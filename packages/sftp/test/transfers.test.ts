import * as fs from 'node:fs';
import { join } from 'node:path';
import { download, upload } from '@sshwire/sftp/node';
import { expect, it, onTestFinished, vi } from 'vitest';
import { contentsOf, digestOf, folderWith, newFolder, sample, serve } from '#test/sftp';
import { describeWith, run } from '#test/tools';
import {
  attributes,
  CLOSE,
  EXTENDED,
  FILE,
  FOLDER,
  LINK,
  LSTAT,
  listing,
  names,
  OPEN,
  OPENDIR,
  READ,
  READDIR,
  REMOVE,
  RENAME,
  reply,
  SETSTAT,
  SILENCE,
  serveWith,
  status,
  str,
  u32,
  u64,
  WRITE,
} from './relay.js';

const big = sample(3_000_000);
const recursive = true;
const modeOf = (...parts) => fs.statSync(join(...parts)).mode & 0o7777;
const manyFiles = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, `${index}`]));

// The server shares this machine's files, so each test serves both directions.
for (const [copy, DATA] of [
  [download, READ],
  [upload, WRITE],
]) {
  describeWith(['sftp-server', 'mkfifo'], copy.name, () => {
    /** A file `a` to copy over an older one. */
    const replacing = () => {
      const folder = folderWith({ a: 'old' });
      return { folder, paths: [join(folderWith({ a: big }), 'a'), join(folder, 'a')] };
    };

    it('copies a tree, reports progress, and skips links and pipes', async () => {
      const source = folderWith({ big, empty: '', 'a/b/c': 'c', 'a/none/': '', ...manyFiles(100) });
      const expected = contentsOf(source);
      fs.symlinkSync('..', join(source, 'a/link'));
      run('mkfifo', [join(source, 'pipe')]);
      const target = join(newFolder(), 'copy');
      const reports = [];
      const result = await copy(await serve(newFolder()), source, target, {
        recursive,
        onProgress: (each) => reports.push(each),
      });
      const bytes = big.length + 191;
      expect(contentsOf(target)).toEqual(expected);
      expect(result).toEqual({ files: 103, bytes, skipped: [join(source, 'pipe'), join(source, 'a/link')] });
      expect(reports.at(-1)).toMatchObject({ bytes, totalBytes: bytes, files: 103, totalFiles: 103 });
      expect(reports.filter(({ path }) => path === join(source, 'big')).length).toBeGreaterThan(10);
    });

    it('copies more than it keeps in flight', async () => {
      const folder = folderWith({ a: sample(40_000_000) });
      await copy(await serve(folder), join(folder, 'a'), join(folder, 'b'));
      expect(contentsOf(folder).b).toBe(digestOf(sample(40_000_000)));
    });

    it('keeps names that are not UTF-8, and names of the greatest length', async () => {
      const [source, target] = [folderWith({ ['n'.repeat(255)]: '' }), newFolder()];
      fs.writeFileSync(Buffer.from(`${source}/\xff`, 'latin1'), '');
      await copy(await serve(source), `${source}/`, target, { recursive });
      expect(fs.readdirSync(target, 'latin1')).toEqual(['n'.repeat(255), '\xff']);
    });

    it.each([{}, { inPlace: true }])('preserves times and modes, but no set-id bit, with %j', async (options) => {
      const [source, target] = [folderWith({ 'sub/a': 'a' }), folderWith({ 'sub/a': 'older' })];
      for (const [name, mode] of [
        ['sub/a', 0o6777],
        ['sub', 0o2710],
      ]) {
        fs.chmodSync(join(source, name), mode);
        fs.utimesSync(join(source, name), 1000, 2000);
      }
      await copy(await serve(source), source, target, { recursive, preserve: true, ...options });
      expect([modeOf(target, 'sub/a'), modeOf(target, 'sub')]).toEqual([0o777, 0o710]);
      expect(['sub/a', 'sub'].map((name) => fs.statSync(join(target, name)).mtimeMs)).toEqual([2e6, 2e6]);
      expect(contentsOf(target)).toEqual({ 'sub/a': 'a' });
    });

    it("gives a new file the source's mode, and leaves a replaced file its own mode and owner", async () => {
      const [source, target] = [folderWith({ new: '', old: '' }), folderWith({ old: '' })];
      fs.chmodSync(join(source, 'new'), 0o4700);
      fs.chmodSync(join(target, 'old'), 0o660);
      const uid = process.getuid() || 1234;
      fs.chownSync(join(target, 'old'), uid, process.getgid());
      await copy(await serve(source), source, target, { recursive });
      expect([modeOf(target, 'new'), modeOf(target, 'old')]).toEqual([0o700, 0o660]);
      expect(fs.statSync(join(target, 'old')).uid).toBe(uid);
    });

    it('follows a link that the caller names, and none below it', async () => {
      const outside = folderWith({ a: 'outside' });
      const [source, target] = [folderWith({ a: 'new' }), newFolder()];
      const sftp = await serve(source);
      fs.symlinkSync(join(outside, 'a'), join(target, 'a'));
      await expect(copy(sftp, source, target, { recursive, inPlace: true })).rejects.toThrow('a link has that name');
      await copy(sftp, source, target, { recursive });
      expect(contentsOf(target)).toEqual({ a: 'new' });
      fs.symlinkSync(outside, join(target, 'sub'));
      await expect(copy(sftp, folderWith({ 'sub/a': 'new' }), target, { recursive })).rejects.toThrow('a link has');
      expect(contentsOf(outside)).toEqual({ a: 'outside' });

      fs.symlinkSync(join(outside, 'a'), join(target, 'named'));
      await copy(sftp, join(source, 'a'), join(target, 'named'));
      expect([contentsOf(outside).a, contentsOf(target).named]).toEqual(['new', 'special']);
    });

    it('refuses what it cannot copy, by name', async () => {
      const folder = folderWith({ a: 'a', 'sub/': '' });
      const sftp = await serve(folder);
      for (const [source, target, options, code, message] of [
        ['sub', 'b', {}, 'wrong-kind', 'sub is a folder; set recursive'],
        ['a', 'sub', {}, 'wrong-kind', 'sub: a folder has that name'],
        ['sub', 'a', { recursive }, 'wrong-kind', 'a: a file has that name'],
        ['no', 'b', {}, 'not-found', '/no: no such file'],
        ['a', 'no/b', {}, 'not-found', '/no/b: no such file'],
        ['a', 'b', { recursve: true }, 'invalid-argument', 'use recursive'],
        ['a', 'b\0', {}, 'invalid-argument', 'must be paths'],
        ['a', 'b', { signal: AbortSignal.abort() }, 'aborted', 'cancelled'],
      ])
        await expect(copy(sftp, join(folder, source), join(folder, target), options)).rejects.toMatchObject({
          code,
          message: expect.stringContaining(message),
        });
      expect(contentsOf(folder)).toEqual({ a: 'a', 'sub/': '' });
    });

    it.each([
      ['unavailable', () => status(4)],
      ['aborted', (controller) => controller.abort() ?? SILENCE],
    ])('leaves only the old file when it is %s midway', async (code, fail) => {
      const { folder, paths } = replacing();
      const controller = new AbortController();
      const { sftp, peer } = await serveWith(folder, {
        answer: ({ type, position }) => type === DATA && position > 1e6 && fail(controller),
      });
      await expect(copy(sftp, ...paths, { signal: controller.signal })).rejects.toMatchObject({ code });
      expect(contentsOf(folder)).toEqual({ a: 'old' });
      await sftp.stat('a');
      expect(peer.count(CLOSE)).toBe(1);
    });

    it('can be aborted while a local pipe has no other end', async () => {
      const folder = folderWith({ a: 'a' });
      const [file, pipe] = [join(folder, 'a'), join(folder, 'pipe')];
      run('mkfifo', [pipe]);
      // This lets the system call return.
      onTestFinished(() => fs.closeSync(fs.openSync(pipe, 'r+')));
      const paths = copy === upload ? [pipe, file] : [file, pipe];
      await expect(copy(await serve(folder), ...paths, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
        code: 'aborted',
      });
      expect(contentsOf(folder)).toEqual({ a: 'a', pipe: 'special' });
    }, 10_000);

    it('keeps the old file when the connection is cut midway', async () => {
      const { folder, paths } = replacing();
      const { sftp } = await serveWith(folder, {
        answer: ({ type, position }, peer) => type === DATA && position > 1e6 && peer.cut(),
      });
      await expect(copy(sftp, ...paths)).rejects.toMatchObject({
        code: 'closed',
        message: expect.stringContaining('/a: '),
      });
      expect(contentsOf(folder).a).toBe('old');
      expect(fs.readdirSync(folder)).toHaveLength(copy === upload ? 2 : 1);
    });

    it('ends with what onProgress throws, and leaves only whole files', async () => {
      const [source, target] = [folderWith({ big, ...manyFiles(200) }), newFolder()];
      const error = new Error('enough');
      const onProgress = ({ files }) => {
        if (files >= 20) throw error;
      };
      await expect(copy(await serve(source), source, target, { recursive, onProgress })).rejects.toBe(error);
      expect(contentsOf(source)).toMatchObject(contentsOf(target));
      expect(fs.readdirSync(target).length).toBeLessThan(200);
    });

    it("works on many files at once, within the server's limit on handles", async () => {
      const source = folderWith(manyFiles(40));
      const { sftp, peer } = await serveWith(source, {
        answer: ({ subject }) => subject === 'limits@openssh.com' && reply(201, ...[0, 0, 0, 10].map(u64)),
      });
      await copy(sftp, source, newFolder(), { recursive });
      let open = copy === download ? 1 : 0;
      const counts = peer.requests.map(({ type }) => (open += Number(type === OPEN) - Number(type === CLOSE)));
      expect(Math.max(...counts)).toBeGreaterThan(1);
      expect(Math.max(...counts)).toBeLessThanOrEqual(5);
    });
  });
}

describeWith(['sftp-server'], 'a download from a server that sends', () => {
  async function attempt(answer) {
    const outer = newFolder();
    const { sftp } = await serveWith(folderWith({ a: 'a', 'sub/b': 'b' }), { answer });
    const outcome = await download(sftp, '.', join(outer, 'copy'), { recursive }).catch((error) => error.code);
    return [outcome, contentsOf(outer)];
  }

  it.each(['../a', 'sub/../../a', '/a', '', 'a\0', '..\0'])('the name %j writes nothing', async (name) => {
    expect(await attempt(listing(['a', FILE], [name, FILE]))).toEqual(['malformed', {}]);
  });

  it.each(['..\\a', 'C:a', 'a:stream', 'NUL', 'com1.txt', 'aux .c', '.. ', 'a.'])(
    'the name %j writes nothing on Windows',
    async (name) => {
      const platform = vi.spyOn(process, 'platform', 'get');
      onTestFinished(() => platform.mockRestore());
      const answer = listing([name, FILE]);
      const onWindows = (request) => {
        if (request.type === READDIR) platform.mockReturnValue('win32');
        return answer(request);
      };
      expect(await attempt(onWindows)).toEqual(['malformed', {}]);
    },
  );

  it('dots, and a name both as a link and as a folder, makes only the folder', async () => {
    const [, written] = await attempt(listing(['..', FOLDER], ['.', FILE], ['sub', LINK], ['sub', FOLDER]));
    expect(written).toEqual({ 'copy/sub/b': 'b' });
  });

  it('no attributes asks for them', async () => {
    expect((await attempt(listing(['a'], ['sub'])))[1]).toEqual({ 'copy/a': 'a', 'copy/sub/b': 'b' });
  });

  it('folders without end stops', async () => {
    let count = 0;
    const replies = {
      [OPENDIR]: () => reply(102, str('h')),
      [READDIR]: () => (count++ % 2 ? status(1) : names(['d', FOLDER])),
      [CLOSE]: () => status(0),
    };
    expect(await attempt(({ type }) => replies[type]?.())).toEqual(['limit-exceeded', {}]);
  });

  it('a wrong size copies all of the file', async () => {
    const [source, target] = [folderWith({ a: big }), newFolder()];
    const entry = reply(
      104,
      Buffer.of(0, 0, 0, 1),
      str('a'),
      str(''),
      Buffer.of(0, 0, 0, 5),
      u64(0),
      attributes(FILE).subarray(4),
    );
    const replies = [entry, status(1)];
    const { sftp } = await serveWith(source, { answer: ({ type }) => type === READDIR && replies.shift() });
    await download(sftp, '.', target, { recursive });
    expect(contentsOf(target)).toEqual({ a: digestOf(big) });
  });
});

describeWith(['sftp-server'], 'an upload to a server that', () => {
  const source = () => join(folderWith({ a: 'new' }), 'a');

  it.each([
    ['does not rename over a file', {}],
    ['cannot rename', { answer: ({ type }) => type === RENAME && status(8) }],
  ])('%s keeps the old file, and works in place', async (_, quirks) => {
    const folder = folderWith({ a: 'old' });
    const { sftp } = await serveWith(folder, { isPlain: true, ...quirks });
    await expect(upload(sftp, source(), 'a')).rejects.toThrow(/^cannot rename the new copy to a: .*inPlace/);
    expect(contentsOf(folder)).toEqual({ a: 'old' });
    await upload(sftp, source(), 'a', { inPlace: true });
    expect(contentsOf(folder)).toEqual({ a: 'new' });
  });

  it.each([SETSTAT, LSTAT])('refuses request %i succeeds', async (refused) => {
    const folder = folderWith({ a: 'old' });
    const { sftp } = await serveWith(folder, { answer: ({ type }) => type === refused && status(3) });
    await upload(sftp, source(), 'a');
    expect(contentsOf(folder)).toEqual({ a: 'new' });
  });

  it.runIf(process.getuid?.() === 0)("lets no file be given away still keeps a replaced file's group", async () => {
    const folder = folderWith({ a: 'old' });
    fs.chownSync(join(folder, 'a'), 1234, 5678);
    const owners = Buffer.concat([u32(1234), u32(5678)]);
    const { sftp } = await serveWith(folder, {
      answer: ({ type, body }) => type === SETSTAT && body.includes(owners) && status(3),
    });
    await upload(sftp, source(), 'a');
    expect(fs.statSync(join(folder, 'a'))).toMatchObject({ uid: 0, gid: 5678 });
  });

  it('denies new files suggests writing in place', async () => {
    const { sftp } = await serveWith(folderWith({ a: 'old' }), { answer: ({ type }) => type === OPEN && status(3) });
    await expect(upload(sftp, source(), 'a')).rejects.toThrow('cannot open a: permission denied. With inPlace');
  });

  it('fails only at the close keeps the old file', async () => {
    const folder = folderWith({ a: 'old' });
    const { sftp } = await serveWith(folder, { answer: ({ type }) => type === CLOSE && status(4) });
    await expect(upload(sftp, source(), 'a')).rejects.toThrow('cannot close a');
    expect(contentsOf(folder)).toEqual({ a: 'old' });
  });

  it('offers fsync flushes what replaces a file, or what it is told to', async () => {
    const { sftp, peer } = await serveWith(newFolder());
    const flushes = [];
    for (const [name, fsync] of [['a'], ['a'], ['a', false], ['b', true]]) {
      await upload(sftp, source(), name, { fsync });
      flushes.push(
        peer.requests.splice(0).some(({ type, subject }) => type === EXTENDED && subject === 'fsync@openssh.com'),
      );
    }
    expect(flushes).toEqual([false, true, false, true]);
  });

  it('has stalled can still be aborted', async () => {
    const controller = new AbortController();
    const { sftp } = await serveWith(newFolder(), {
      answer: ({ type }) => [WRITE, CLOSE, REMOVE].includes(type) && (controller.abort() ?? SILENCE),
    });
    await expect(upload(sftp, source(), 'a', { signal: controller.signal })).rejects.toMatchObject({ code: 'aborted' });
  });
});
