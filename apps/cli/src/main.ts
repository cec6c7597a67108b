#!/usr/bin/env node
import { CommanderError } from 'commander';
import { report } from './io/failure.js';
import { endQuietlyOnClosedPipe } from './io/output.js';
import { run } from './program.js';

const WRONG_USAGE = 2;

// Without a listener this signal opens Node's debugger, through which any local user could read our secrets.
process.on('SIGUSR1', () => {});
endQuietlyOnClosedPipe();

let hasFinished = false;
// Node also exits when nothing is left to wait for. A verdict that was never reached must not read as yes.
process.once('beforeExit', () => {
  if (!hasFinished) process.exitCode = 1;
});

run(process.argv.slice(2))
  .catch((error) => {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
    else report(error);
  })
  .finally(() => {
    hasFinished = true;
  });
