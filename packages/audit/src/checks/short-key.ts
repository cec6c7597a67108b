import { SshwireError } from '@sshwire/wire';
import { broken, type Check, REPLACE } from '../weakness.js';

const OPENSSH_MINIMUM = 1024;

export const shortKey: Check = ({ rsa }, { minRsaBits = 2048 }) => {
  if (!Number.isInteger(minRsaBits)) throw new SshwireError('invalid-argument', 'minRsaBits must be a whole number');
  if (!rsa) return undefined;
  if (rsa.bits + 1 < OPENSSH_MINIMUM)
    return broken(`It has ${rsa.bits} bits, and RSA keys of over 800 have been factored`);
  if (rsa.bits + 1 >= minRsaBits) return undefined;
  return {
    severity: 'high',
    message: `It has ${rsa.bits} bits, and RSA should have ${minRsaBits} or more. ${REPLACE}`,
  };
};
