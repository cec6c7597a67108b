import * as fs from 'node:fs';
import { join } from 'node:path';
import { openSftp } from '@sshwire/sftp';
import { download, upload } from '@sshwire/sftp/node';
import { expect, it } from 'vitest';
import { contentsOf, folderWith, newFolder, sample, serve, startProgram, streamOf } from '#test/sftp';
import { describeWith, repository, run } from '#test/tools';
import { locateTool } from '../support/locate-tool.js';

/** Runs one transfer in a process of its own. `limit` is a line for the shell that starts it. */
function transferApart(name, source, target, limit = ':') {
  const input = `
    import { spawn } from 'node:child_process';
    import { Duplex } from 'node:stream';
    import { openSftp } from './packages/sftp/dist/index.js';
    import { ${name} } from './packages/sftp/dist/node.js';
    // The signal would end the server at a limit on the size of files.
    const { stdin, stdout } = spawn('sh', ['-c', 'trap "" XFSZ; exec "$0"', ${JSON.stringify(locateTool('sftp-server'))}]);
    const sftp = await openSftp(Duplex.from({ readable: stdout, writable: stdin }));
    const result = await ${name}(sftp, ...${JSON.stringify([source, target])}).catch(({ code, message }) => ({ code, message }));
    console.log(JSON.stringify({ ...result, megabytes: process.resourceUsage().maxRSS / 1000 }));
    await sftp.close();`;
  return JSON.parse(
    run('sh', ['-c', `${limit}; exec "$0" --input-type=module`, process.execPath], {
      cwd: repository,
      input,
      timeout: 800_000,
    }),
  );
}

describeWith(['sftp-server', 'cmp'], 'a sparse file above 4 GiB', () => {
  it.each(['download', 'upload'])('%s copies it exactly, in under 200 MB', (name) => {
    const folder = newFolder();
    const [source, target] = ['source', 'target'].map((each) => join(folder, each));
    const descriptor = fs.openSync(source, 'w');
    for (const position of [0, 2 ** 31 - 500, 2 ** 32 - 500, 2 ** 32 + 2 ** 24])
      fs.writeSync(descriptor, sample(1000, String(position)), 0, 1000, position);
    fs.closeSync(descriptor);
    try {
      const { bytes, megabytes } = transferApart(name, source, target);
      expect(bytes).toBe(2 ** 32 + 2 ** 24 + 1000);
      expect(megabytes).toBeLessThan(200);
      run('cmp', [source, target], { timeout: 800_000 });
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});

describeWith(['sftp-server'], 'a full disk', () => {
  const source = () => join(folderWith({ a: sample(8_000_000) }), 'a');

  // A limit on the size of files makes a write fall short and the next one fail, as a full disk does, and needs no privileges.
  it.each([
    ['download', /^cannot write local \S+\/a: file too large$/],
    ['upload', /^cannot write \S+\/a: .*the disk may be full$/],
  ])('in the middle of a file: %s leaves only the old one', (name, reason) => {
    const folder = folderWith({ a: 'old' });
    const { code, message } = transferApart(name, source(), join(folder, 'a'), 'ulimit -f 2000');
    expect([code, message]).toEqual(['unavailable', expect.stringMatching(reason)]);
    expect(contentsOf(folder)).toEqual({ a: 'old' });
  });

  it.runIf(fs.existsSync('/dev/full')).each([
    [download, 'no space left on device'],
    [upload, 'the disk may be full'],
  ])('is named by %o', async (copy, reason) => {
    await expect(copy(await serve(newFolder()), source(), '/dev/full', { inPlace: true })).rejects.toThrow(reason);
  });
});

describeWith(['rclone'], "rclone's server", () => {
  // Without its cache it takes only writes that come in order, as servers that store objects do.
  const start = (folder) =>
    openSftp(streamOf(startProgram('rclone', ['serve', 'sftp', '--stdio', '--config', '', folder])));

  it('takes a tree, takes it again over itself, and gives it back', async () => {
    const small = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`é/${index}`, sample(index * 500)]));
    const source = folderWith({ big: sample(50_000_000), 'none/': '', ...small });
    const [served, local] = [newFolder(), newFolder()];
    const sftp = await start(served);
    await upload(sftp, source, '/tree', { recursive: true });
    fs.writeFileSync(join(source, 'é/1'), 'changed');
    fs.utimesSync(join(source, 'big'), 1e9, 1e9);
    await upload(sftp, source, '/tree', { recursive: true, preserve: true });
    await download(sftp, '/tree', local, { recursive: true, preserve: true });
    expect([contentsOf(join(served, 'tree')), contentsOf(local)]).toEqual([contentsOf(source), contentsOf(source)]);
    expect(fs.statSync(join(local, 'big')).mtimeMs).toBe(1e12);
    await sftp.rm('/tree', { recursive: true });
    expect(contentsOf(served)).toEqual({});
  });

  it('answers the everyday calls', async () => {
    const sftp = await start(newFolder());
    await sftp.mkdir('/a/b', { recursive: true });
    await new Blob(['some ', 'text']).stream().pipeTo(sftp.createWriteStream('/a/b/c'));
    await sftp.rename('/a/b/c', '/a/d');
    expect((await sftp.readdir('/a')).sort()).toEqual(['b', 'd']);
    expect(await new Response(sftp.createReadStream('/a/d', { start: 5 })).text()).toBe('text');
    await expect(sftp.readFile('/no')).rejects.toMatchObject({ code: 'not-found' });
  });
});
