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
  /** A command that means the same in bash, zsh and fish, or else a sentence, which starts with a capital. */
  readonly fix: string;
}

/** A key to audit, with the command that gets rid of it. */
export interface Sighting extends Place {
  readonly key: PublicKey;
  readonly subject: 'The key' | 'The CA key';
  readonly fix: string;
}

export type Observation = Problem | Sighting;

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith('?') ? '' : '.'}`;
}
