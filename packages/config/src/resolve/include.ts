import { splitExactLines, type TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { encodeText, toHex } from '@sshwire/wire/bytes';
import { MAX_CONFIG_LENGTH, MAX_LINES, MAX_VALUES, parseSshConfig, type SshConfig } from '../file.js';
import { matchesGlob } from '../glob.js';
import type { ResolveContext } from './context.js';
import { isWindows, withHome } from './expander.js';

const MAX_DEPTH = 16;
/** A file that is included several times takes memory once, but time each time. */
const MAX_LINES_READ = 1_000_000;
// Files that include one another can multiply without going deep.
export const MAX_INCLUDED_FILES = 4096;

/** Counts what is included, against limits that a heap of 256 MB holds beside the user's and the system's file. */
export class Allowance {
  #lines = MAX_LINES;
  #values = MAX_VALUES;
  #length = MAX_CONFIG_LENGTH / 2;

  /** It counts before it parses, which takes many times the size of the text. */
  parse(input: TextInput, path: string): SshConfig {
    this.#length -= input.length;
    if (this.#length >= 0) this.#lines -= splitExactLines(input).length - 1;
    if (this.#lines < 0 || this.#length < 0) throw tooMuchIncluded();
    const config = parseSshConfig(input, path);
    for (const { values } of config.entries) this.#values -= values.length;
    if (this.#values < 0) throw tooMuchIncluded();
    return config;
  }
}

/** Finds included files, within the limits of one reading. */
export class Includes {
  readonly #context: ResolveContext;
  readonly #parsed = new Map<string, SshConfig>();
  readonly #allowance = new Allowance();
  #fileCount = 0;
  #lineCount = 0;

  constructor(context: ResolveContext) {
    this.#context = context;
  }

  /** @param systemFolder Where a relative path starts, if not at ~/.ssh. */
  find(path: string, depth: number, systemFolder?: string): readonly SshConfig[] {
    if (systemFolder && path.startsWith('~'))
      throw new SshwireError('malformed', "the system's file cannot include a user's");
    const isAbsolute = /^(?:[/~]|[A-Za-z]:[/\\])/.test(path);
    const pattern = withHome(isAbsolute ? path : `${systemFolder ?? '~/.ssh'}/${path}`, this.#context);
    const { files = {} } = this.#context;
    const found = typeof files === 'function' ? files(pattern) : this.#among(files, pattern);
    this.#fileCount += Math.max(found.length, 1);
    this.#lineCount += found.reduce((count, { lines }) => count + lines.length, 0);
    if (found.length > 0 && depth >= MAX_DEPTH)
      throw new SshwireError('limit-exceeded', `Include goes deeper than the limit of ${MAX_DEPTH} files`);
    if (this.#fileCount > MAX_INCLUDED_FILES || this.#lineCount > MAX_LINES_READ) throw tooMuchIncluded();
    return found;
  }

  #among(
    files: Exclude<NonNullable<ResolveContext['files']>, (pattern: string) => unknown>,
    pattern: string,
  ): SshConfig[] {
    const separator = isWindows(this.#context) ? /[/\\]/ : '/';
    const parts = pattern.split(separator);
    const matches = (path: string): boolean => {
      const names = path.split(separator);
      return names.length === parts.length && names.every((name, index) => matchesGlob(name, parts[index] ?? ''));
    };
    return inByteOrder(Object.keys(files).filter(matches)).map((path) => {
      const config = this.#parsed.get(path) ?? this.#allowance.parse(files[path] ?? '', path);
      this.#parsed.set(path, config);
      return config;
    });
  }
}

export function tooMuchIncluded(): SshwireError {
  return new SshwireError(
    'limit-exceeded',
    'more is included than the limit of 4,096 files, 200,000 lines, 400,000 values or 8 MiB',
  );
}

export function inByteOrder(paths: readonly string[]): string[] {
  const byBytes = new Map(paths.map((path) => [toHex(encodeText(path)), path]));
  return [...byBytes.keys()].sort().flatMap((bytes) => byBytes.get(bytes) ?? []);
}

export function folderOf({ file }: SshConfig): string {
  return file?.replace(/[/\\][^/\\]*$/, '') ?? '/etc/ssh';
}
