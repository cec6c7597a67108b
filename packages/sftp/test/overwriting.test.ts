import { chmodSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { upload } from '@sshwire/sftp/node';
import { SshwireError } from '@sshwire/wire';
import { expect, it } from 'vitest';
import { failureOf } from '#test/network';
import { scratchFile, scratchPath, scratchRoot } from '#test/scratch';
import { contentsOf, folderWith, serve } from '#test/sftp';
import { describeWith } from '#test/tools';

describeWith(['sftp-server'], 'an upload', () => {
  it('keeps names that differ in case apart, or fails where the disk cannot', async () => {
    const [sftp, source] = [await serve(scratchRoot), folderWith({ readme: 'one', README: 'two' })];
    const [target, folding] = [scratchPath(), scratchPath()];
    for (const _ of [1, 2]) await upload(sftp, source, target, { recursive: true });
    expect(contentsOf(target)).toEqual(contentsOf(source));
    const fold = (path) => join(dirname(path), basename(path).toLowerCase());
    const blind = {
      ...sftp,
      lstat: (path) => sftp.lstat(fold(path)),
      rename: (from, to) => sftp.rename(from, fold(to)),
    };
    expect((await failureOf(upload(blind, source, folding, { recursive: true }))).message).toContain('the same name');
    expect(readdirSync(folding)).toEqual(['readme']);
  });

  it("gives another group no rights, if a replaced file's group cannot be kept", async () => {
    const [sftp, target] = [await serve(scratchRoot), scratchFile('old')];
    chmodSync(target, 0o664);
    const lstat = async (path) => ({ ...(await sftp.lstat(path)), ...(path === target && { gid: 54_321 }) });
    const chown = () => Promise.reject(new SshwireError('permission-denied', 'not a member'));
    await upload({ ...sftp, lstat, chown }, scratchFile('new'), target);
    expect(statSync(target).mode & 0o777).toBe(0o644);
  });
});
