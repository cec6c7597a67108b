import {
  digestMessage,
  type MessageDigest,
  type MessagePolicy,
  type MessageSignature,
  type VerifiedMessage,
  verifyMessage,
} from '@sshwire/sshsig';
import { SshwireError } from '@sshwire/wire';
import { attemptCheck } from '@sshwire/wire/support';
import { about } from '../io/failure.js';
import { readMessage } from './message-file.js';

const LINE_ENDINGS = { LF: '\n', CRLF: '\r\n' };

/** `verifyMessage` for a file. It still fails if only line endings differ, but then says so. */
export async function checkSignature(
  file: string,
  signature: MessageSignature,
  policy: MessagePolicy,
): Promise<VerifiedMessage> {
  const { digest, reread } = await readMessage(file, signature.hash);
  const verdictFor = (message: MessageDigest): VerifiedMessage | SshwireError =>
    attemptCheck(() => verifyMessage(signature, message, policy));
  return about(file, async () => {
    const verdict = verdictFor(digest);
    if (!(verdict instanceof SshwireError)) return verdict;
    if (verdict.code !== 'bad-signature' || !reread) throw verdict;
    for (const [name, ending] of Object.entries(LINE_ENDINGS)) {
      const other = verdictFor(await digestMessage(withLineEndings(reread(), ending), signature.hash));
      if (other instanceof SshwireError && other.code === 'bad-signature') continue;
      throw new SshwireError(
        'bad-signature',
        `${verdict.reason}: its line endings have changed, as it was signed with ${name}`,
      );
    }
    throw verdict;
  });
}

/** It gives up at a NUL: such a file is not text, and may be very large. */
function* withLineEndings(chunks: Iterable<Uint8Array>, ending: string): Generator<Uint8Array> {
  let held = '';
  for (const chunk of chunks) {
    if (chunk.includes(0)) return;
    const text = held + Buffer.from(chunk).toString('latin1');
    held = text.endsWith('\r') ? '\r' : '';
    yield Buffer.from(text.slice(0, text.length - held.length).replace(/\r?\n/g, ending), 'latin1');
  }
  yield Buffer.from(held);
}
