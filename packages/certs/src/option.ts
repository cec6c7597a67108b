import { type Codec, decode, sshText, struct, transform } from '@sshwire/wire';
import { attempt, likelyText, ownedBinary } from '@sshwire/wire/support';
import type { CertificateOption } from './certificate.js';
import { PERMISSION_EXTENSIONS } from './restrictions.js';

const USUAL_NAMES = [...Object.values(PERMISSION_EXTENSIONS), 'force-command', 'source-address'];

export const optionCodec: Codec<CertificateOption> = transform(
  struct({ name: likelyText(USUAL_NAMES), data: ownedBinary }),
  (option): CertificateOption => {
    const value = option.data.length > 0 ? attempt(() => decode(sshText, option.data)) : undefined;
    return typeof value === 'string' ? { name: option.name, data: option.data, value } : option;
  },
  (option) => option,
);
