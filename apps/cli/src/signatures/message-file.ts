import { statSync } from 'node:fs';
import { digestMessage, type MessageDigest, type MessageHash } from '@sshwire/sshsig';
import { readChunks } from '@sshwire/text/node';
import { about } from '../io/failure.js';
import { withProgress } from '../io/progress.js';

const MAX_KEPT_LENGTH = 16 * 1024 * 1024;

/** A message that is hashed as it streams by. */
export interface MessageFile {
  readonly digest: MessageDigest;
  /** Its bytes once more. Nothing for a pipe that was too long to keep. */
  readonly reread: (() => Iterable<Uint8Array>) | undefined;
}

export function readMessage(file: string, hash: MessageHash): Promise<MessageFile> {
  return about(file, async () => {
    const stats = file === '-' ? undefined : statSync(file);
    const kept: Uint8Array[] = [];
    let length = 0;
    function* chunks(onProgress: (fraction: number) => void): Generator<Uint8Array> {
      for (const chunk of readChunks(file)) {
        length += chunk.length;
        if (!stats?.isFile() && length <= MAX_KEPT_LENGTH) kept.push(chunk.slice());
        onProgress(stats?.size ? length / stats.size : 0);
        yield chunk;
      }
    }
    const digest = await withProgress('Hashing', (onProgress) => digestMessage(chunks(onProgress), hash));
    if (stats?.isFile()) return { digest, reread: () => readChunks(file) };
    return { digest, reread: length <= MAX_KEPT_LENGTH ? () => kept : undefined };
  });
}
