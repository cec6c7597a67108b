import { fixture } from './fixtures.js';
import { lineOf } from './issuing.js';
import { scratchFile } from './scratch.js';

export const keyFile = (name) => scratchFile(fixture(name), name);
export const knownAt = (port, name = 'p256') => `[127.0.0.1]:${port} ${lineOf(name)}\n`;

/** A config for the alias `prod`. `lines` come first, so they win. */
export function configFor(port, lines = [], known = knownAt(port)) {
  const usual = ['Host *', 'HostName 127.0.0.1', `Port ${port}`, `UserKnownHostsFile ${scratchFile(known)}`];
  return scratchFile([...lines, ...usual, 'GlobalKnownHostsFile /dev/null', ''].join('\n'));
}
