import type { FileHandle as LocalFile } from 'node:fs/promises';
import { onAbort } from '@sshwire/wire/stream';
import type { FileHandle } from '../files/file-handle.js';
import { Pipeline } from '../files/pipeline.js';
import { hasCode } from '../protocol/failures.js';
import type { Sftp } from '../sftp.js';
import { locally, withLocalFile } from './local.js';
import { type Job, type TransferOptions, type TransferResult, transfer } from './transfer.js';

const LEAST_BUFFER = 32_768;

/**
 * Copies a file or folder to the server, so that `remote` is the copy. A failure leaves no partial file under its final name,
 * and what was there stays whole.
 */
export function upload(
  sftp: Sftp,
  local: string,
  remote: string,
  options: TransferOptions = {},
): Promise<TransferResult> {
  return transfer({ from: 'local', copy }, sftp, local, remote, options);
}

function copy(sftp: Sftp, job: Job): Promise<void> {
  const { path, flag, mode, sync } = job.destination;
  return withLocalFile(job.item.source, { flag: 'r' }, async (source) => {
    const failed = new AbortController();
    const forget = onAbort(job.signal, () => failed.abort());
    try {
      const target = await sftp.open(path, flag, { mode, signal: failed.signal });
      await send(source, target, sftp.limits.write, job);
      if (sync) await target.sync().catch(ignoreUnsupported);
      await target.close();
    } catch (error) {
      // This closes the file, and drops the writes that have not left yet.
      failed.abort();
      throw error;
    } finally {
      forget();
    }
  });
}

/** Writes in order, which servers that store objects need, and reuses each buffer once the server has confirmed it. */
async function send(source: LocalFile, target: FileHandle, limit: number, job: Job): Promise<void> {
  const { item, inFlight, signal, advance } = job;
  const size = Math.min(limit, Math.max(item.stats.size ?? 0, LEAST_BUFFER));
  const pipeline = new Pipeline(size, inFlight);
  const spare: Uint8Array[] = [];
  for (;;) {
    signal.throwIfAborted();
    const buffer = spare.pop() ?? new Uint8Array(size);
    const { bytesRead } = await locally('read', item.source, () => source.read(buffer, 0, size, null));
    if (bytesRead === 0) return pipeline.finish();
    await pipeline.add(
      target.write(buffer, 0, bytesRead).then(() => {
        spare.push(buffer);
        advance(bytesRead);
      }),
    );
  }
}

function ignoreUnsupported(error: unknown): void {
  if (!hasCode(error, 'unsupported')) throw error;
}
