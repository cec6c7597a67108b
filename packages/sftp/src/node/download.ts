import type { Sftp } from '../sftp.js';
import { locally, withLocalFile } from './local.js';
import { type Job, type TransferOptions, type TransferResult, transfer } from './transfer.js';

/**
 * Copies a file or folder from the server, so that `local` is the copy. A failure leaves no partial file, and what was there
 * stays whole. Nothing is written outside `local`, whatever the server sends.
 */
export function download(
  sftp: Sftp,
  remote: string,
  local: string,
  options: TransferOptions = {},
): Promise<TransferResult> {
  return transfer({ from: 'remote', copy }, sftp, remote, local, options);
}

async function copy(sftp: Sftp, { item, destination, inFlight, signal, advance }: Job): Promise<void> {
  const { path } = destination;
  // First, so that a source that cannot be read costs the target nothing.
  const source = await sftp.open(item.source, 'r', { signal });
  const reader = source.createReadStream({ readAhead: inFlight, reuseBuffers: true }).getReader();
  try {
    await withLocalFile(path, destination, async (file) => {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        const chunk = next.value;
        await locally('write', path, () => file.writeFile(chunk));
        advance(chunk.length);
      }
      if (destination.sync) await locally('flush', path, () => file.sync());
    });
    signal.throwIfAborted();
  } finally {
    await reader.cancel().catch(() => {});
  }
}
