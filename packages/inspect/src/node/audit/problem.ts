import type { PublicKey } from '@sshwire/keys';

/** Worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;

export type Severity = (typeof SEVERITIES)[number];

export interface Place {
  readonly file: string;
  readonly line?: number | undefined;
}

export interface Problem extends Place {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  /** A shell command. */
  readonly fix: string;
}

/** A key to audit, with the command that gets rid of it. */
export interface Sighting extends Place {
  readonly key: PublicKey;
  readonly subject: 'The key' | 'The CA key';
  readonly fix: string;
}

export type Observation = Problem | Sighting;

/** A path as one word of a command, which is never taken for a flag. Standard input has no name to give. */
export function word(path: string): string {
  return path === '-' ? 'FILE' : quoted(path.startsWith('-') ? `./${path}` : path);
}

export function quoted(text: string): string {
  return /^[\w./@+:,=-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

export function editAt({ file, line }: Place): string {
  return `\${EDITOR:-vi} ${line ? `+${line} ` : ''}${word(file)}`;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith('?') ? '' : '.'}`;
}
