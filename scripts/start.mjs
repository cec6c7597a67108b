// Sets the workspace up, then becomes the sshwire command.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, setUp } from './workspace.mjs';

setUp();
// npm runs scripts from the root, but file arguments are relative to where the user typed them.
process.chdir(process.env.INIT_CWD ?? '.');
await import(pathToFileURL(join(root, 'apps/cli/dist/main.js')).href);
