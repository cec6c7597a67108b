import { describe } from 'vitest';
import { scratchPath } from '#test/scratch';
import { locateTool } from '../support/locate-tool.js';
import { runSlow } from './npm.js';

/** For programs that Debian lacks. Debian has no micromamba either, so without it these tests are skipped. */
export const describeWithConda = describe.skipIf(!locateTool('micromamba'));

/** The folder into which a package of conda-forge was installed. */
export function fromCondaForge(specification, ...options) {
  const prefix = scratchPath('conda');
  runSlow('micromamba', [
    'create',
    '-qy',
    '-p',
    prefix,
    '--override-channels',
    '-c',
    'conda-forge',
    ...options,
    specification,
  ]);
  return prefix;
}
