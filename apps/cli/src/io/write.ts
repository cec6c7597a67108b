import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { type WriteOptions, writeAtomically } from '@sshwire/text/node';
import { inFile, Refusal } from './failure.js';
import { printFile } from './output.js';

/** Writes to a file, or to standard output if there is none or it is `-`. */
export async function deliver(
  file: string | undefined,
  text: string,
  { force, isPrivate = false }: WriteOptions,
): Promise<void> {
  const content = text.endsWith('\n') ? text : `${text}\n`;
  return file === undefined || file === '-' ? printFile(content) : writeAtomically({ file, content, force, isPrivate });
}

/** Fails early, before a prompt or slow work, where `writeAtomically` would fail late. */
export function requireWritable(file: string | undefined, { force }: WriteOptions): void {
  if (file === undefined || file === '-') return;
  try {
    const old = fs.lstatSync(file, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw new Refusal(`${file}: this is a folder, not a file`);
    if (old && !force) throw new Refusal(`${file}: the file exists already; add --force to replace it`);
    if (!old) fs.accessSync(dirname(file), fs.constants.W_OK);
  } catch (error) {
    throw inFile(file, error);
  }
}

/** --force is for an earlier result, never for the key or message that the result is made from. */
export function requireNotAnInput(output: string | undefined, ...inputs: readonly (string | undefined)[]): void {
  const identity = (file: string | undefined): string | undefined => {
    const stats = file && fs.existsSync(file) ? fs.statSync(file) : undefined;
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const target = identity(output);
  if (target && inputs.map(identity).includes(target))
    throw new Refusal(`${output}: this is an input too, and would be lost`);
}
