import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const fixturePath = (name) => join(import.meta.dirname, '../fixtures', name);
export const fixture = (name) => readFileSync(fixturePath(name), 'utf8');
export const fixtureBytes = (name) => new Uint8Array(readFileSync(fixturePath(name)));

/** Each has a private key, a `.pub`, a `-cert.pub` and a `.sig` made by ssh-keygen. */
export const KEY_NAMES = ['ed25519', 'rsa', 'p256', 'p384', 'p521', 'dsa'];

export const isPortable = process.env.SSHWIRE_TEST_BACKEND === 'portable';
