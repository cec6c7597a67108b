import { MAX_ITEM_LENGTH } from '../../limits.js';
import type { Found } from '../found.js';

/** The keys of a JWK or a JWK set, with any text around it. Any other JSON may still hold a key in one of its strings. */
export function findJsonKeys(text: string): Found[] {
  if (text.length > MAX_ITEM_LENGTH) return [];
  const document = parseJson(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  const candidates: unknown[] = isObject(document) && Array.isArray(document.keys) ? document.keys : [document];
  return candidates
    .filter(isObject)
    .filter((members) => 'kty' in members)
    .map((members) => ({ holds: 'd' in members ? 'private-key' : 'public-key', envelope: { format: 'jwk', members } }));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message quotes the text, which may be a private key.
    return undefined;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
