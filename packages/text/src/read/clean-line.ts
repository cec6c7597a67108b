// Nearly every key comes as the line that ssh-keygen wrote. That needs none of the stages.
import { fromBase64 } from '#backend';
import type { KeyLine } from '../envelopes/key-line.js';
import { isOnlyComment } from './find/run-on.js';

const START = /^(?:ssh|ecdsa|sk)-[\w@.-]{1,64} AAAA[\w+/]{4}/;
const COMMENT = /^[!-~](?:[ -~]*[!-~])?$/;

/** The key on a line of a type, exact base64 and perhaps a comment in ASCII, with single spaces between. */
export function cleanKeyLine(line: string): KeyLine | undefined {
  if (!START.test(line)) return undefined;
  const typeEnd = line.indexOf(' ');
  const dataEnd = line.indexOf(' ', typeEnd + 1);
  const comment = dataEnd < 0 ? undefined : line.slice(dataEnd + 1);
  if (comment !== undefined && !(COMMENT.test(comment) && isOnlyComment(comment))) return undefined;
  const body = fromBase64(line.slice(typeEnd + 1, dataEnd < 0 ? line.length : dataEnd));
  return body && { format: 'line', type: line.slice(0, typeEnd), body, comment };
}
