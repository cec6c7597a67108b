import { decodeInput, type TextInput } from '../input.js';
import { findEnvelopes } from './find-envelopes.js';

const BARE_BLOCK = /^(?:-{4}[- ]BEGIN .*-{4}[- ]END [A-Z0-9 ]{1,64}-{4,5}|PuTTY-.*Private-MAC: \w+)$/s;
const TEXT_BETWEEN_BLOCKS = /END EC PARAMETERS-----\s*[^\s-]/;

/**
 * Whether a file is one block or PPK and nothing else, so that writing it anew loses nothing. It fails as `findEnvelopes`
 * does.
 */
export function isLoneEnvelope(input: TextInput): boolean {
  // Curve parameters, which `openssl ecparam` puts first, only repeat what the key says.
  const found = [...findEnvelopes(input)].filter(
    ({ envelope }) => !('label' in envelope && envelope.label === 'EC PARAMETERS'),
  );
  const text = decodeInput(input).trim();
  return found.length === 1 && BARE_BLOCK.test(text) && !TEXT_BETWEEN_BLOCKS.test(text);
}
