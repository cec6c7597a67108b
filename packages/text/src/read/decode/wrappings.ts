import { fromHex, isBytes } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { decodeBase64, padded } from '../../base64.js';
import { decodeInput, type TextInput } from '../../input.js';
import { MAX_ITEM_LENGTH } from '../../limits.js';
import type { Found } from '../found.js';
import { binaryEnvelope } from '../identify/identify.js';

interface Decoded {
  /** The one envelope of a file that is not text. */
  readonly binary?: Found | undefined;
  readonly text: string;
  readonly undone: readonly string[];
}

const MAX_LAYERS = 2;
const SIGN_OF_A_KEY = /BEGIN[ +%]|PuTTY-User|AAAA|"kty"/;

/** What a whole file is put into, to be kept as one value. */
const WRAPPINGS = [
  { name: 'hexadecimal', applies: /^(?:0x|\\x)?[0-9a-f\s]+$/i, unwrap: unwrapHex },
  // A space may stand for a line break, but not before a comment.
  {
    name: 'base64 around the whole file',
    applies: /^(?:(?:\S{64}|\S{76}) |[A-Za-z0-9+/]+[\r\n]\s*(?=\S))*[A-Za-z0-9+/]*={0,2}$/,
    unwrap: unwrapBase64,
  },
];

/** A file as binary or as text. A wrapping comes off only if there is a key inside it. */
export function decodeFile(input: TextInput, layers: number = MAX_LAYERS): Decoded {
  const binary = isBytes(input) ? binaryEnvelope(input) : undefined;
  const text = binary ? '' : decodeInput(input);
  const candidate = layers > 0 && text.length <= MAX_ITEM_LENGTH ? text.trim() : '';
  for (const { name, applies, unwrap } of WRAPPINGS) {
    const bytes = candidate !== '' && applies.test(candidate) && attempt(() => unwrap(candidate));
    const inner = isBytes(bytes) && decodeFile(bytes, layers - 1);
    if (inner && (inner.binary || SIGN_OF_A_KEY.test(inner.text))) return { ...inner, undone: [name, ...inner.undone] };
  }
  return { binary, text, undone: [] };
}

function unwrapHex(text: string): Uint8Array {
  return fromHex(text.replace(/^.x|\s+/gi, ''));
}

function unwrapBase64(text: string): Uint8Array {
  return decodeBase64(padded(text.replace(/[\s=]+/g, '')));
}
