import { type Codec, rest, SshwireError } from '@sshwire/wire';
import { requireInput, type TextInput } from '../input.js';
import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';
import { wrongKind } from '../wrong-kind.js';
import { type Contents, contentsOfType, type Envelope, type Found } from './found.js';
import { loneKeyIn } from './intact.js';
import { envelopesOf } from './pipeline.js';

const USED_BY_SSH: readonly Contents[] = ['public-key', 'certificate', 'private-key', 'signature', 'krl'];

/**
 * The one envelope in a file that holds what is `expected`, by default anything that SSH uses; other kinds are passed over.
 * Throws `wrong-kind`
 * if there are only others, `malformed` if there are several, and otherwise as `findEnvelopes` does.
 */
export function readEnvelope(
  input: TextInput,
  expected: readonly Contents[] = USED_BY_SSH,
  keyLayout: Codec<unknown> = rest,
): { holds: Contents; envelope: Envelope } {
  requireInput(input);
  if (typeof expected?.includes !== 'function')
    throw new SshwireError('invalid-argument', "expected a list of kinds, such as ['public-key']");
  requireWithin(MAX_ITEM_LENGTH, input.length, 'the input');
  const lone = loneKeyIn(input, keyLayout);
  const holds = lone && contentsOfType(lone.type);
  if (lone && holds && expected.includes(holds)) return { holds, envelope: lone };
  let match: Found | undefined;
  let other: Contents = 'other';
  for (const found of envelopesOf(input, keyLayout)) {
    if (!expected.includes(found.holds)) {
      if (other === 'other') other = found.holds;
    } else if (match) {
      throw new SshwireError('malformed', 'there are several keys or signatures here, where one is expected', found);
    } else {
      match = found;
    }
  }
  if (!match) throw wrongKind(other, expected === USED_BY_SSH ? undefined : [expected].flat()[0]);
  if (match.prefix !== undefined) {
    // Dropping options such as from= would grant more than the line does.
    throw new SshwireError(
      'wrong-kind',
      match.isPrefixAbove
        ? 'the text above the key may be its options'
        : 'options or host names stand before the key, as in authorized_keys or known_hosts',
      match,
    );
  }
  if (match.envelope instanceof SshwireError) throw match.envelope;
  return { holds: match.holds, envelope: match.envelope };
}
