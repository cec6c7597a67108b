import { type Codec, decode, sshText, struct, transform } from '@sshwire/wire';
import { attempt, ownedBinary } from '@sshwire/wire/support';
import type { CertificateOption } from './certificate.js';

export const optionCodec: Codec<CertificateOption> = transform(
  struct({ name: sshText, data: ownedBinary }),
  (option): CertificateOption => {
    const value = option.data.length > 0 ? attempt(() => decode(sshText, option.data)) : undefined;
    return typeof value === 'string' ? { name: option.name, data: option.data, value } : option;
  },
  (option) => option,
);
