import { decodeInput, type TextInput } from '../input.js';
import { findEnvelopes } from './find.js';

const BARE_BLOCK = /^(?:-{4}.*-{4}|PuTTY-.*Private-MAC: \w+)$/s;

/**
 * Whether a file is one block, PPK, JWK or binary envelope and nothing else, so that writing it anew loses nothing. It
 * fails as `findEnvelopes` does.
 */
export function isLoneEnvelope(input: TextInput): boolean {
  // Curve parameters, which `openssl ecparam` puts first, only repeat what the key says.
  const found = [...findEnvelopes(input)].filter(
    ({ envelope }) => !('label' in envelope && envelope.label === 'EC PARAMETERS'),
  );
  return found.length === 1 && (found[0]?.line === undefined || BARE_BLOCK.test(decodeInput(input).trim()));
}
