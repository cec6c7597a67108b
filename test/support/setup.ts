import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll } from 'vitest';
import { scratchRoot } from './scratch.js';

fc.configureGlobal({ seed: 4251, numRuns: 200 });

// npm keeps its settings and its cache in the real home.
process.env.SSHWIRE_REAL_HOME ??= process.env.HOME;

// Nothing that a test starts may reach the developer's own keys, agent or settings.
delete process.env.SSH_AUTH_SOCK;
delete process.env.SSH_ASKPASS;
delete process.env.NO_COLOR;
Object.assign(process.env, { HOME: scratchRoot, GIT_CONFIG_NOSYSTEM: '1', TZ: 'UTC', LC_ALL: 'C.UTF-8' });

afterAll(() => rmSync(scratchRoot, { recursive: true, force: true }));
