import { type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { decodeKeyBlob } from '@sshwire/keys';
import { decodeBase64, encodeBase64, formatKeyLine, parseKeyLine, splitField } from '@sshwire/text';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

/** The end of every trust file's line. */
export interface KeyField {
  readonly key: KeyOrCertificate;
  /** When writing, it defaults to the key's own. */
  readonly comment?: string | undefined;
}

// OpenSSH tries the line as a key first. Every blob opens with three zero bytes, which no key type does.
const STARTS_WITH_KEY = /^[\w@.+-]+[ \t]+(?:[\r\f\v]*A){4}/;

export function parseKeyField(text: string): KeyField {
  const line = parseKeyLine(text);
  return { key: decodeKeyBlob(keyOrCertificateCodec, line), comment: line.comment };
}

/** A key that may have options before it. */
export function splitOptions(text: string): [options: string, keyField: string] {
  if (STARTS_WITH_KEY.test(text)) return ['', text];
  const [options, rest] = splitField(text);
  if (rest === '')
    throw new SshwireError(
      'malformed',
      options.includes('"') ? 'a quote is not closed, or the key is missing' : 'the line has no key',
    );
  return [options, rest];
}

export function formatKeyField({ key, comment = key?.comment }: KeyField): string {
  return formatKeyLine({ body: encode(keyOrCertificateCodec, key), type: key.type, comment });
}

/** Equal for two keys exactly if OpenSSH takes them for the same. A certificate never equals its key. */
export function identityOf(key: KeyOrCertificate): string {
  return encodeBase64(encode(keyOrCertificateCodec, key));
}

/** The key on a line that could not be read: the first outside quotes, or else, as a quote may be open, the first anywhere. */
export function keyOnFaultyLine(line: string): KeyOrCertificate | undefined {
  if (line.trimStart().startsWith('#')) return undefined;
  const unquoted = line.replace(/"(?:\\"|[^"])*"/g, ' ');
  for (const [data] of `${unquoted} ${line}`.replace(/[\r\f\v]/g, '').matchAll(/AAAA[A-Za-z0-9+/]{32,}={0,2}/g)) {
    const key = attempt(() => decode(keyOrCertificateCodec, decodeBase64(data)));
    if (!(key instanceof SshwireError)) return key;
  }
  return undefined;
}
