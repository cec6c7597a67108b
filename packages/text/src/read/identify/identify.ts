import type { Block } from '../../envelopes/block.js';
import { contentsOfType, type Found } from '../found.js';
import { typeNameOf } from './blobs.js';
import { contentsOfLabel } from './contents.js';
import { labelOfContent } from './labels.js';

/** Under other labels, such as DH PARAMETERS, the same DER means something else. */
const MAY_BE_WRONG = /KEY$|^CERTIFICATE$/;

/** The one envelope of a file that is not text, if it is one that we know. */
export function binaryEnvelope(body: Uint8Array): Found | undefined {
  const label = labelOfContent(body);
  if (label === undefined) return undefined;
  return { holds: contentsOfLabel(label), envelope: { format: 'binary', label, headers: [], body } };
}

/** Goes by a block's content, whatever its label says. */
export function identify(found: Found): Found {
  const { envelope } = found;
  if (!('label' in envelope)) return found;
  const label = trueLabel(envelope);
  const holds = label === 'SSH2 PUBLIC KEY' ? contentsOfType(typeNameOf(envelope.body) ?? '') : contentsOfLabel(label);
  if (label === envelope.label) return { ...found, holds };
  return {
    ...found,
    holds,
    envelope: { ...envelope, label },
    undone: [...(found.undone ?? []), `the wrong label ${envelope.label}`],
  };
}

function trueLabel({ format, label, headers, body }: Block): string {
  const isEncrypted = headers.some(({ name }) => /^(?:DEK-Info|Proc-Type)$/i.test(name));
  return format === 'binary' || isEncrypted || !MAY_BE_WRONG.test(label) ? label : (labelOfContent(body) ?? label);
}
