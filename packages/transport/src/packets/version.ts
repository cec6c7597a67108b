import { SshwireError } from '@sshwire/wire';
import { concatBytes, decodeText, startsWith } from '@sshwire/wire/bytes';

const MAX_LINES = 1024;
const MAX_LINE_LENGTH = 8192;
const MAX_SHOWN_LENGTH = 100;
const [LF, CR] = [0x0a, 0x0d];

/** Finds the server's version line (RFC 4253 §4.2), which other lines may precede. */
export class VersionReader {
  /** The start of the first other line. A server that refuses us may say why there. */
  greeting = '';
  #line: Uint8Array = new Uint8Array();
  #lineCount = 0;

  /** Once the line is whole: it, without its ending, and the bytes that follow. */
  read(chunk: Uint8Array): { version: Uint8Array; rest: Uint8Array } | undefined {
    for (let rest = chunk; rest.length > 0; ) {
      const end = rest.indexOf(LF);
      const part = end < 0 ? rest : rest.subarray(0, end);
      if (this.#line.length + part.length > MAX_LINE_LENGTH || this.#lineCount >= MAX_LINES)
        throw new SshwireError(
          'limit-exceeded',
          'this is no SSH server: it names no version within 1,024 lines of 8,192 bytes',
        );
      this.#line = concatBytes(this.#line, part);
      if (end < 0) break;
      const line = this.#line.at(-1) === CR ? this.#line.subarray(0, -1) : this.#line;
      rest = rest.subarray(end + 1);
      if (startsWith(line, 'SSH-2.0-') || startsWith(line, 'SSH-1.99-')) return { version: line, rest };
      const shown = decodeText(line.subarray(0, MAX_SHOWN_LENGTH));
      if (startsWith(line, 'SSH-'))
        throw new SshwireError('unsupported', `the server does not speak SSH 2, but "${shown}"`);
      this.greeting ||= shown;
      this.#line = new Uint8Array();
      this.#lineCount++;
    }
    return undefined;
  }
}
