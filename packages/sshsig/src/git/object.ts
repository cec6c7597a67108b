// Takes a commit or a tag apart as git does. It is held as text that keeps every byte, so any encoding survives.
import { SshwireError } from '@sshwire/wire';
import { decodeText, isBytes } from '@sshwire/wire/bytes';

/** What a commit or a tag says about itself. */
export interface GitObject {
  readonly type: 'commit' | 'tag';
  /** The repository's hash. */
  readonly objectFormat: 'sha1' | 'sha256';
  /** The committer or the tagger. It is the signer's own claim: git does not compare it with the key. */
  readonly identity: { readonly name: string; readonly email: string };
  /** When it claims to have been made, which git gives to allowed_signers as `now`. Nothing for 0, or for no date. */
  readonly time: Date | undefined;
  /** As far as the signature covers it. */
  readonly message: string;
}

export interface Parts extends Pick<GitObject, 'type' | 'objectFormat'> {
  /** Each with its continuation lines and its last newline. */
  readonly headers: readonly string[];
  /** From the empty line on. */
  readonly body: string;
}

export const NAMESPACE = 'git';
export const SIGNATURE_HEADERS: Readonly<Record<GitObject['objectFormat'], string>> = {
  sha1: 'gpgsig ',
  sha256: 'gpgsig-sha256 ',
};

const MAX_LENGTH = 16 * 2 ** 20;
const MAX_HEADERS = 1000;
const MAX_HEADERS_LENGTH = 2 ** 20;
const FIRST_LINE = /^(tree|object) ([0-9a-fA-F]{40}|[0-9a-fA-F]{64})\n/;
const SIGNATURE_MARKERS = ['SSH SIGNATURE', 'PGP SIGNATURE', 'PGP MESSAGE', 'SIGNED MESSAGE'];
/** The end of the year 9999, after which ssh-keygen takes no time. */
const LAST_SECOND = 253_402_300_799;

export function textOf(object: Uint8Array | string): string {
  if (typeof object !== 'string' && !isBytes(object))
    throw new SshwireError('invalid-argument', 'expected the bytes of a commit or a tag, as git cat-file prints them');
  if (object.length > MAX_LENGTH) throw new SshwireError('limit-exceeded', 'the git object is larger than 16 MiB');
  return typeof object === 'string' ? object : decodeText(object);
}

export function partsOf(text: string): Parts {
  const [, first, id] = FIRST_LINE.exec(text) ?? [];
  if (!id)
    throw new SshwireError(
      'malformed',
      'this is not a commit or a tag as `git cat-file commit` or `git cat-file tag` prints it',
    );
  const end = text.indexOf('\n\n') + 1 || text.length;
  const head = text.slice(0, end);
  if (head.includes('\0')) throw new SshwireError('malformed', 'a header of the git object holds a NUL');
  const headers = head.split(/(?<=\n)(?! )/, MAX_HEADERS + 1);
  if (headers.length > MAX_HEADERS || head.length > MAX_HEADERS_LENGTH)
    throw new SshwireError('limit-exceeded', 'the git object has more than 1,000 headers, or 1 MiB of them');
  if (first === 'tree' && !hasSoundParents(head.slice(head.indexOf('\n') + 1), id.length))
    throw new SshwireError('malformed', 'a parent of the commit is no object name');
  return {
    type: first === 'tree' ? 'commit' : 'tag',
    objectFormat: id.length === 40 ? 'sha1' : 'sha256',
    headers,
    body: text.slice(end),
  };
}

function hasSoundParents(lines: string, idLength: number): boolean {
  return !lines.replace(new RegExp(`parent [0-9a-fA-F]{${idLength}}\n`, 'gy'), '').startsWith('parent ');
}

/** What a signature would cover. A repository with two hashes puts the other's signature in a header, which is left out. */
export function withoutSignatureHeaders(parts: Parts): Parts {
  const { type, headers } = parts;
  if (type === 'commit') return { ...parts, headers: headers.filter((header) => !header.startsWith('gpgsig')) };
  // From a tag, git drops the last of each run of them. It has room for two runs, and stumbles over other such names.
  const isSignature = (header = ''): boolean =>
    Object.values(SIGNATURE_HEADERS).some((name) => header.startsWith(name));
  const kept = headers.filter((header, index) => !isSignature(header) || isSignature(headers[index + 1]));
  const hasOther = headers.some(
    (header, index) => isSignature(headers[index - 1]) && header.startsWith('gpgsig') && !isSignature(header),
  );
  if (hasOther || headers.length - kept.length > 2)
    throw new SshwireError('malformed', 'the tag has too many gpgsig headers');
  return { ...parts, headers: kept };
}

export function joinParts({ headers, body }: Parts): string {
  return headers.join('') + body;
}

/** A commit has its signature in a header. A tag has it at the end, from the last line that could open one. */
export function splitSignature(text: string): { signed: Parts; armour: string | undefined } {
  const parts = partsOf(text);
  if (parts.type === 'tag') {
    const start = Math.max(...SIGNATURE_MARKERS.map((marker) => text.lastIndexOf(`\n-----BEGIN ${marker}-----`))) + 1;
    if (start === 0) return { signed: parts, armour: undefined };
    return { signed: withoutSignatureHeaders(partsOf(text.slice(0, start))), armour: text.slice(start) };
  }
  const name = SIGNATURE_HEADERS[parts.objectFormat];
  const values = parts.headers.flatMap((header) =>
    header.startsWith(name) ? header.slice(name.length).replaceAll('\n ', '\n') : [],
  );
  return { signed: withoutSignatureHeaders(parts), armour: values.length > 0 ? values.join('') : undefined };
}

export function factsOf({ type, objectFormat, headers, body }: Parts): GitObject {
  const role = type === 'commit' ? 'committer' : 'tagger';
  const [header = '', another] = headers.filter((each) => each.startsWith(`${role} `));
  // git verifies by the first, but shows the last.
  if (another) throw new SshwireError('malformed', `the ${type} names more than one ${role}`);
  const [line = ''] = header.slice(role.length + 1).split('\n', 1);
  const [, name, email] = /^([^<]*)<([^>]*)>/.exec(line) ?? [];
  if (name === undefined || email === undefined) throw new SshwireError('malformed', `the ${type} names no ${role}`);
  const seconds = Number(/^[ \t\r]*(\d+)[ \t\r]*[+-]\d/.exec(line.slice(line.lastIndexOf('>') + 1))?.[1] ?? 0);
  if (seconds > LAST_SECOND) throw new SshwireError('malformed', `the ${type} is dated after the year 9999`);
  const time = seconds > 0 ? new Date(seconds * 1000) : undefined;
  return { type, objectFormat, identity: { name: name.trim(), email }, time, message: body.slice(1) };
}
