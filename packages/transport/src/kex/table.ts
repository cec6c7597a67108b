import { curve25519, mlKem768x25519, nistCurve } from './curves.js';
import type { Method } from './exchange.js';
import { fixedGroup, groupExchange } from './groups.js';

export const METHODS: Readonly<Record<string, Method>> = {
  'mlkem768x25519-sha256': { hash: 'sha256', start: mlKem768x25519 },
  'curve25519-sha256': { hash: 'sha256', start: curve25519 },
  'curve25519-sha256@libssh.org': { hash: 'sha256', start: curve25519 },
  'ecdh-sha2-nistp256': { hash: 'sha256', start: () => nistCurve('P-256') },
  'ecdh-sha2-nistp384': { hash: 'sha384', start: () => nistCurve('P-384') },
  'ecdh-sha2-nistp521': { hash: 'sha512', start: () => nistCurve('P-521') },
  'diffie-hellman-group16-sha512': { hash: 'sha512', start: () => fixedGroup(4096) },
  'diffie-hellman-group18-sha512': { hash: 'sha512', start: () => fixedGroup(8192) },
  'diffie-hellman-group14-sha256': { hash: 'sha256', start: () => fixedGroup(2048) },
  'diffie-hellman-group-exchange-sha256': { hash: 'sha256', start: groupExchange },
  'diffie-hellman-group14-sha1': { hash: 'sha1', start: () => fixedGroup(2048) },
};
