import { certificateIn, keyOrCertificateCodec } from '@sshwire/certs';
import { publicKeyIn } from '@sshwire/keys';
import { privateKeyIn } from '@sshwire/private-keys';
import { type Found, findEnvelopes } from '@sshwire/text';
import { parseKrl, sshdObjectionTo } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { auditCertificate } from './certificate.js';
import { command, EDIT_LINE, path } from './fixes.js';
import { strangersBeside } from './neighbours.js';
import { auditPrivateKey } from './private-key.js';
import { type Observation, type Place, sentence } from './problem.js';

const AUDITED = ['public-key', 'private-key', 'certificate', 'krl'];
/** One private key as text, with no other block and nothing around it. */
const WHOLE_KEY_FILE = /^(?:PuTTY|-{4}.BEGIN (?![\s\S]*-{4}.BEGIN )[\s\S]*-{4}\s*$)/;

/** It throws if the file holds nothing of ours that can be read. */
export function auditKeyFile(file: string, bytes: Uint8Array): Observation[] {
  const found = [...findEnvelopes(bytes, keyOrCertificateCodec)].filter(({ holds }) => AUDITED.includes(holds));
  const placeOf = (line: number | undefined): Place => (found.length > 1 ? { file, line } : { file });
  const isKeyFile = found.length === 1 && WHOLE_KEY_FILE.test(decodeText(bytes));
  const results = found.map((each) => attempt(() => auditFound(each, placeOf(each.line), isKeyFile)));
  if (results[0] instanceof SshwireError && results.every((result) => result instanceof SshwireError)) throw results[0];
  return results.flatMap((result, index) => {
    if (!(result instanceof SshwireError)) return result;
    const place = placeOf(found[index]?.line);
    return {
      severity: 'medium',
      code: 'unreadable',
      ...place,
      message: sentence(`it could not be read: ${result.reason}`),
      fix: EDIT_LINE,
    };
  });
}

function auditFound({ holds, envelope }: Found, place: Place, isKeyFile: boolean): Observation[] {
  if (envelope instanceof SshwireError) throw envelope;
  const stem = place.file.replace(/(?:-cert)?\.pub$/, '');
  const successor = place.file !== '-' && (isKeyFile || stem !== place.file) ? path(stem, '_new') : undefined;
  const fix = place.line
    ? EDIT_LINE
    : (command('sshwire', 'generate', '-o', successor) ?? 'Replace it with a new key.');
  if (holds === 'public-key') return [{ ...place, key: publicKeyIn(envelope).key, subject: 'The key', fix }];
  if (holds === 'certificate') return auditCertificate(certificateIn(envelope), place, fix);
  if (holds === 'krl') {
    const message = 'body' in envelope ? sshdObjectionTo(parseKrl(envelope.body)) : undefined;
    return message
      ? [
          {
            severity: 'high',
            code: 'unusable-krl',
            ...place,
            message,
            fix: 'Make the list again with sshwire krl create, without what sshd cannot read.',
          },
        ]
      : [];
  }
  const { description } = privateKeyIn(envelope);
  const { publicKey: key, certificate } = description;
  return [
    ...auditPrivateKey(description, place, isKeyFile),
    ...(certificate
      ? auditCertificate(certificate, place, fix)
      : key
        ? [{ ...place, key, subject: 'The key', fix } as const]
        : []),
    ...(place.line ? [] : strangersBeside(place.file, key)),
  ];
}
