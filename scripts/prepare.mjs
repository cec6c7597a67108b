// npm runs this when it installs from a git URL, and it has to leave the built command behind.
import { setUp } from './workspace.mjs';

// Setting up runs pnpm, which runs this again.
if (!process.env.npm_config_user_agent?.startsWith('pnpm')) setUp();
