import { Argument, type Command } from 'commander';
import { examples } from '../help.js';
import { print } from '../io/output.js';

/** What may follow some words. Where nothing fits, the shell completes file names. */
interface Context {
  /** The commands so far, then perhaps an option that waits for its value. */
  readonly after: string;
  readonly words: readonly string[];
}

/** Each script finds the commands among the words typed so far, and looks them up, first with the previous word. */
const SCRIPTS: Readonly<Record<string, (contexts: readonly Context[], commands: readonly string[]) => string>> = {
  bash: (contexts, commands) => `_sshwire() {
  local found=sshwire word candidates=
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$found $word" in ${patternOf(commands)}) found="$found $word" ;; esac
  done
  for word in "$found" "$found \${COMP_WORDS[COMP_CWORD-1]}"; do
    case "$word" in
${casesOf(contexts)}
    esac
  done
  COMPREPLY=($(compgen -W "$candidates" -- "\${COMP_WORDS[COMP_CWORD]}"))
  [[ -z \${COMP_WORDS[COMP_CWORD]} && $candidates == -* ]] && COMPREPLY=()
  return 0
}
complete -o default -F _sshwire sshwire`,
  zsh: (contexts, commands) => `#compdef sshwire
_sshwire() {
  local found=sshwire word candidates=
  for word in \${words[2,CURRENT-1]}; do
    case "$found $word" in ${patternOf(commands)}) found="$found $word" ;; esac
  done
  for word in "$found" "$found \${words[CURRENT-1]}"; do
    case "$word" in
${casesOf(contexts)}
    esac
  done
  if [[ $candidates == -* && $PREFIX != -* ]]; then _files; else compadd -- \${=candidates}; fi
}
if [[ $funcstack[1] == _sshwire ]]; then _sshwire; else compdef _sshwire sshwire; fi`,
  fish: (contexts, commands) => `function __sshwire_candidates
  set -l typed (commandline -opc)
  set -l found sshwire
  set -l candidates
  for word in $typed[2..-1]
    contains -- "$found $word" ${commands.map((command) => `'${command}'`).join(' ')}; and set found "$found $word"
  end
  for word in $found "$found $typed[-1]"
    switch $word
${contexts.map(({ after, words }) => `      case '${after}'; set candidates ${words.join(' ')}`).join('\n')}
    end
  end
  string match -q -- '-*' (commandline -ct); or set candidates (string match -v -- '-*' $candidates)
  string join \\n -- $candidates
end
complete -c sshwire -a '(__sshwire_candidates)'`,
};

export function addCompletions(program: Command): void {
  program
    .command('completions')
    .alias('completion')
    .description("print a shell's completion script")
    .addArgument(new Argument('<shell>').choices(Object.keys(SCRIPTS)))
    .addHelpText(
      'after',
      examples(
        'completions bash > ~/.local/share/bash-completion/completions/sshwire',
        'completions zsh > ~/.zfunc/_sshwire',
        'completions fish > ~/.config/fish/completions/sshwire.fish',
      ),
    )
    .action((shell: string) => {
      const contexts = contextsOf(program, 'sshwire');
      return print(
        SCRIPTS[shell]?.(
          contexts,
          contexts.flatMap(({ after }) => (after.includes(' -') ? [] : after)),
        ) ?? '',
      );
    });
}

function contextsOf(command: Command, after: string): Context[] {
  const flagsOf = ({ short, long }: Command['options'][number]): string[] => [short ?? [], long ?? []].flat();
  const names = [
    ...command.commands.map((child) => child.name()),
    ...(command.registeredArguments[0]?.argChoices ?? []),
  ];
  return [
    { after, words: [...names, ...command.options.flatMap(flagsOf), '--help'] },
    ...command.options.flatMap((option) =>
      flagsOf(option).flatMap((flag) =>
        option.argChoices ? { after: `${after} ${flag}`, words: option.argChoices } : [],
      ),
    ),
    ...command.commands.flatMap((child) => contextsOf(child, `${after} ${child.name()}`)),
  ];
}

function patternOf(commands: readonly string[]): string {
  return commands.map((command) => `'${command}'`).join('|');
}

function casesOf(contexts: readonly Context[]): string {
  return contexts.map(({ after, words }) => `      '${after}') candidates='${words.join(' ')}' ;;`).join('\n');
}
