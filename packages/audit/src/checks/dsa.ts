import { type Check, REPLACE } from '../weakness.js';

export const dsa: Check = ({ key }) =>
  key.type === 'ssh-dss'
    ? { severity: 'high', message: `It is DSA, which SSH ties to SHA-1 and OpenSSH no longer accepts. ${REPLACE}` }
    : undefined;
