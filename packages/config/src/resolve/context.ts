import type { TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import { requireParsed, type SshConfig } from '../file.js';
import type { KeywordValue } from '../value.js';

/** What ssh would learn from its machine and its command line. */
export interface ResolveContext {
  readonly localUser: string;
  readonly home: string;
  /** For `${NAME}` and SSH_AUTH_SOCK. */
  readonly variables?: Readonly<Record<string, string | undefined>> | undefined;
  /**
   * What Include can find: each file's text by its absolute path, or a function from a pattern to the files that match it, in
   * order. Without it, an Include that applies is `unsupported`.
   */
  readonly files?: Readonly<Record<string, TextInput>> | ((pattern: string) => readonly SshConfig[]) | undefined;
  /** Read after the user's file. Its relative Includes start at its own folder. */
  readonly systemConfig?: SshConfig | undefined;
  /** For `%l`, `%L` and `%C`. */
  readonly localHost?: string | undefined;
  /** For `%i`. */
  readonly uid?: number | undefined;
  /** For `Match localnetwork`. */
  readonly localAddresses?: readonly string[] | undefined;
  /** For `Match exec`: whether a shell command succeeds. */
  readonly exec?: ((command: string) => boolean) | undefined;
  /** ssh's `-l`, `-p` and `-P`, which no file overrides. */
  readonly user?: string | undefined;
  readonly port?: number | undefined;
  readonly tag?: string | undefined;
  /** ssh's `-o`, such as `{ IdentitiesOnly: true }`: lines that are read before any file. */
  readonly overrides?: Readonly<Record<string, KeywordValue | undefined>> | undefined;
  /** The command that is to be run, for `Match command` and `Match sessiontype`. */
  readonly command?: string | undefined;
}

const NO_CONTEXT =
  "the context needs localUser and home, as in resolveHost(config, 'web', { localUser: 'alice', home: '/home/alice' }); " +
  'on Node, loadHostSettings from @sshwire/config/node fills them in';

const VOCABULARY: Vocabulary<ResolveContext> = {
  names: ['localUser', 'home', 'variables', 'files', 'systemConfig', 'user', 'port', 'tag', 'overrides'],
  otherWords: [
    { words: /^env(?:ironment)?$/, use: 'variables', isHarmless: (_, { variables }) => variables !== undefined },
    {
      words: /^username$/,
      use: 'user',
      isHarmless: (value, { user, localUser }) => value === user || value === localUser,
    },
    { words: /^tags?$/, use: 'tag' },
  ],
};

export function requireContext(context: ResolveContext): void {
  if (typeof context !== 'object' || context === null) throw new SshwireError('invalid-argument', NO_CONTEXT);
  refuseSlips(context, VOCABULARY);
  const { localUser, home, files = {}, exec, systemConfig, user } = context;
  const faults = [
    (typeof localUser !== 'string' || typeof home !== 'string') && NO_CONTEXT,
    Symbol.iterator in Object(files) && 'files must be a plain object or a function',
    exec !== undefined && typeof exec !== 'function' && 'exec must be a function',
    user === '' && 'the user is empty',
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new SshwireError('invalid-argument', fault);
  if (systemConfig !== undefined) requireParsed(systemConfig);
}
