// For someone who types what ssh-keygen takes. We name our command, and do not copy its flags.
import type { Command } from 'commander';

const GENERATE = 'generate -o FILE';

/** The flag that decides what ssh-keygen does, in the order in which one overrides another. */
const COMMANDS: readonly (readonly [flags: string, command: string])[] = [
  ['k', 'krl create -o KRL FILE...'],
  ['Q', 'krl check -f KRL FILE...'],
  ['s', 'cert issue -s CA -I ID -n NAMES -V TIME FILE'],
  ['L', 'inspect FILE'],
  ['F', 'known-hosts find HOST'],
  ['R', 'known-hosts remove HOST'],
  ['H', 'known-hosts hash'],
  ['lBE', 'fingerprint FILE'],
  ['p', 'passphrase FILE'],
  ['c', 'comment FILE TEXT'],
  ['ei', 'convert --to FORMAT FILE'],
  ['y', 'public FILE'],
  ['r', 'sshfp HOST FILE...'],
  ['tbCNfaA', GENERATE],
];
const TAKES_A_VALUE = /[abCDEfFImMnNOPrRstVwzZ].*/;

/** What to say about one of ssh-keygen's flags, to a command that lacks it. */
const FLAGS: Readonly<Record<string, (command: Command) => string | undefined>> = {
  f: (command) =>
    command.name() === 'generate'
      ? `name the new key with -o: sshwire ${GENERATE}`
      : `name the file without -f: sshwire ${command.name()} FILE`,
  N: () => 'a passphrase is never an argument; use --no-passphrase or --new-passphrase-file FILE, or be asked for it',
  P: () => 'a passphrase is never an argument; use --passphrase-file FILE, or be asked for it',
  m: (command) => `choose the format with ${command.name() === 'generate' ? '--format' : 'sshwire convert --to'}`,
};

export function hintForKeygenUser([first = '', ...rest]: readonly string[], program: Command): string | undefined {
  const command = program.commands.find((candidate) => candidate.name() === first);
  // Their flags are ssh's, and the rest is for the host.
  if (['run', 'copy'].includes(first)) return undefined;
  if (command) return command.commands.length === 0 ? hintForFlags(rest, command) : undefined;
  const isKeygen = /^(?:ssh-)?keygen$/.test(first);
  if (!isKeygen && (!/^-[A-Za-z]/.test(first) || ['-h', '-V'].includes(first))) return undefined;
  const letters = [first, ...rest]
    .flatMap((word) => (/^-[A-Za-z]/.test(word) ? word.replace(TAKES_A_VALUE, (value) => value.charAt(0)) : []))
    .join('');
  const [, ours = isKeygen ? GENERATE : undefined] =
    COMMANDS.find(([flags]) => [...flags].some((flag) => letters.includes(flag))) ?? [];
  const more = letters.includes('N') ? ' (with --no-passphrase or --new-passphrase-file in place of -N)' : '';
  return ours && `sshwire has commands where ssh-keygen has flags; use: sshwire ${ours}${more}`;
}

function hintForFlags(words: readonly string[], command: Command): string | undefined {
  const optionFor = (word: string | undefined): Command['options'][number] | undefined =>
    command.options.find(({ short, long }) => word !== undefined && (word === short || word === long));
  const flags = words.slice(0, [...words, '--'].indexOf('--'));
  const hints = flags.flatMap((word, index) => {
    const isOurs = optionFor(word) || optionFor(flags[index - 1])?.required;
    return (!isOurs && /^-[fNPm]$/.test(word) && FLAGS[word.charAt(1)]?.(command)) || [];
  });
  return hints.join('; ') || undefined;
}
