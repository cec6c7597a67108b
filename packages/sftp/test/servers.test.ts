import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { openClient } from '@sshwire/client';
import { parsePrivateKey } from '@sshwire/private-keys';
import { openSftp } from '@sshwire/sftp';
import { download, upload } from '@sshwire/sftp/node';
import ssh2 from 'ssh2';
import { expect, it, onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { listening, socketTo } from '#test/network';
import { contentsOf, folderWith, newFolder, sample } from '#test/sftp';
import { user, useSshd } from '#test/sshd';
import { describeWith } from '#test/tools';

async function logIn(socket) {
  const client = await openClient(socket, {
    user,
    verifyHost: () => true,
    signers: [parsePrivateKey(fixture('ed25519'))],
  });
  onTestFinished(() => client.close());
  return client;
}

async function expectRoundTrip(sftp) {
  const source = folderWith({ big: sample(5_000_000), empty: '', 'é/a': 'a', 'é/none/': '' });
  const [remote, local] = [join(newFolder(), 'up'), join(newFolder(), 'down')];
  await upload(sftp, source, remote, { recursive: true });
  await download(sftp, remote, local, { recursive: true });
  expect([contentsOf(remote), contentsOf(local)]).toEqual([contentsOf(source), contentsOf(source)]);
  await expect(sftp.stat(`${remote}/no`)).rejects.toMatchObject({ code: 'not-found' });
}

describeWith(['sshd', 'ssh'], "OpenSSH's internal-sftp", () => {
  const sshd = useSshd({ lines: ['Subsystem sftp internal-sftp'] });
  const connect = () => {
    sshd.trust({ keys: fixture('ed25519.pub') });
    return socketTo(sshd.port);
  };

  it('works through our client, which outlives the session', async () => {
    const client = await logIn(connect());
    const opening = new AbortController();
    const sftp = await openSftp(client, { signal: opening.signal });
    opening.abort();
    await expectRoundTrip(sftp);
    await sftp.close();
    expect((await client.run('echo on')).stdout).toContain('on');
  });

  it('works over a channel of ssh2', async () => {
    const client = new ssh2.Client().connect({ sock: connect(), username: user, privateKey: fixture('ed25519') });
    onTestFinished(() => void client.end());
    await once(client, 'ready');
    const channel = await new Promise((resolve) => client.subsys('sftp', (_, stream) => resolve(stream)));
    await expectRoundTrip(await openSftp(channel));
  });

  it('leaves no file when the socket is cut in a download', async () => {
    const socket = connect();
    const sftp = await openSftp(await logIn(socket));
    const [source, target] = [folderWith({ a: sample(30_000_000) }), newFolder()];
    await expect(
      download(sftp, join(source, 'a'), join(target, 'a'), { onProgress: () => socket.destroy() }),
    ).rejects.toMatchObject({ code: 'closed' });
    expect(contentsOf(target)).toEqual({});
  });
});

describeWith(['sshd', 'ssh'], 'a shell that prints before the server starts', () => {
  const sshd = useSshd({ lines: ['Subsystem sftp echo Welcome; cat'] });

  it('is named', async () => {
    sshd.trust({ keys: fixture('ed25519.pub') });
    await expect(openSftp(await logIn(socketTo(sshd.port)))).rejects.toThrow(/"Welcome".*start-up file/);
  });
});

/** ssh2 reads and writes the packets, and leaves the files to its user. */
function serveFiles(sftp) {
  const opened = [];
  const attributes = (path) => {
    const { mode, size } = fs.lstatSync(path);
    return { mode, size };
  };
  const open = (id, value) => sftp.handle(id, Buffer.of(opened.push(value) - 1));
  const ok = (id) => sftp.status(id, 0);
  const handlers = {
    OPEN: (id, path, flags) => open(id, fs.openSync(path, ssh2.utils.sftp.flagsToString(flags))),
    OPENDIR: (id, path) =>
      open(
        id,
        fs.readdirSync(path).map((filename) => ({ filename, longname: '', attrs: attributes(join(path, filename)) })),
      ),
    READDIR: (id, [index]) => (opened[index].length > 0 ? sftp.name(id, opened[index].splice(0)) : sftp.status(id, 1)),
    READ(id, [index], position, length) {
      const buffer = Buffer.alloc(length);
      const count = fs.readSync(opened[index], buffer, 0, length, position);
      return count > 0 ? sftp.data(id, buffer.subarray(0, count)) : sftp.status(id, 1);
    },
    WRITE: (id, [index], position, data) => ok(id, fs.writeSync(opened[index], data, 0, data.length, position)),
    CLOSE: (id, [index]) => ok(id, typeof opened[index] === 'number' && fs.closeSync(opened[index])),
    STAT: (id, path) => sftp.attrs(id, attributes(path)),
    LSTAT: (id, path) => sftp.attrs(id, attributes(path)),
    MKDIR: (id, path) => ok(id, fs.mkdirSync(path)),
    RENAME: (id, from, to) => ok(id, fs.renameSync(from, to)),
  };
  for (const [name, handler] of Object.entries(handlers))
    sftp.on(name, (id, ...fields) => {
      try {
        handler(id, ...fields);
      } catch (error) {
        sftp.status(id, error.code === 'ENOENT' ? 2 : 4, error.message);
      }
    });
}

it("works with ssh2's server", async () => {
  const server = new ssh2.Server({ hostKeys: [fixture('p256')] }, (connection) =>
    connection
      .on('error', () => {})
      .on('authentication', (context) => context.accept())
      .on('session', (accept) => accept().on('sftp', (start) => serveFiles(start()))),
  );
  await expectRoundTrip(await openSftp(await logIn(socketTo(await listening(server._srv)))));
});
