#!/usr/bin/env node
import { CommanderError } from 'commander';
import { report } from './io/failure.js';
import { endQuietlyOnClosedPipe } from './io/output.js';
import { createProgram } from './program.js';

const WRONG_USAGE = 2;

endQuietlyOnClosedPipe();
try {
  await createProgram(process.argv.slice(2)).parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else report(error);
}
