// The hosts that a ProxyJump or ProxyCommand line goes through.
import { quoteName } from '@sshwire/wire/support';
import type { ConfigEntry } from '../file.js';
import { meaningOf } from '../keywords/names.js';
import { blockedBy } from './reading.js';

/** A part of a command, with its quotes. */
interface Word {
  readonly start: number;
  readonly text: string;
}

/** A destination, or a list of jumps. */
interface Hops extends Word {
  /** It is OpenSSH that looks it up, in the user's own file. */
  readonly isSure: boolean;
}

const WORD_OR_OPERATOR = /(?:"[^"]*"|'[^']*'|\\.|[<>]&|[^\s"'\\;&|()`])+|[;&|()`]/g;
const SSH = /(?:^|[/\\])(?:auto)?ssh(?:\.exe)?$/i;
/** These run the rest of their line as the same user, on the same machine. */
const WRAPPER = /^\w+=|(?:^|[/\\])(?:exec|command|env|nice|nohup|setsid|timeout|sshpass|torsocks|proxychains4?)$/;
const SHELL_WORD = /^(?:if|then|elif|else|do|[{!])$/;
const SHELL = /(?:^|[/\\])(?:ba|da|k|z)?sh$/;
const OPTION_WITH_VALUE = /^-[^BbcDEeFIiJLlmOoPpQRSWw]*([BbcDEeFIiJLlmOoPpQRSWw])/;

/** The rest of the line, with `to` for each hop through `from`. A command that only may mean that host is `unsupported`. */
export function withHopRenamed(entry: ConfigEntry, from: string, to: string): string {
  const { keyword, raw } = entry;
  const host = new RegExp(`(?<=^|[\\s,@["'=]|//)${from.replace(/[^\w-]/g, '\\$&')}(?=$|[\\s,:\\]/"'])`, 'g');
  const found =
    meaningOf(keyword) === 'proxyJump'
      ? [{ start: 0, text: raw.split('#', 1)[0] ?? '', isSure: true }]
      : meaningOf(keyword) === 'proxyCommand' && raw.includes(from)
        ? hopsInScript({ start: 0, text: raw })
        : [];
  return found.reduceRight((result, { start, text, isSure }) => {
    const renamed = text.replace(host, () => to.replaceAll('%', '%%'));
    if (renamed === text) return result;
    if (!isSure) throw blockedBy({ entry }, `may run ssh to ${quoteName(from)}; change it first`);
    return result.slice(0, start) + renamed + result.slice(start + text.length);
  }, raw);
}

function hopsInScript(script: Word): Hops[] {
  const commands: Word[][] = [[]];
  for (const { 0: text, index } of script.text.matchAll(WORD_OR_OPERATOR)) {
    if (/^[;&|()`]$/.test(text)) commands.push([]);
    else if (!SHELL_WORD.test(text) && !/^\d?[<>]./.test(text))
      commands.at(-1)?.push({ start: script.start + index, text });
  }
  return commands.flatMap(hopsInCommand);
}

function hopsInCommand(words: readonly Word[]): Hops[] {
  const texts = words.map(({ text }) => text.replace(/["']/g, ''));
  const [program = ''] = texts;
  const ssh = texts.findIndex((text) => SSH.test(text));
  const isTransparent = ssh === 0 || WRAPPER.test(program) || SHELL.test(program);
  const hops =
    ssh >= 0
      ? hopsInArguments(words.slice(ssh + 1))
      : // As in sh -c "ssh ...".
        words.flatMap(({ start, text }) =>
          /^(["']).*\s.*\1$/s.test(text) ? hopsInScript({ start: start + 1, text: text.slice(1, -1) }) : [],
        );
  return hops.map((each) => ({ ...each, isSure: each.isSure && isTransparent }));
}

/** Options may also follow the destination. The next word starts a command for the other machine. */
function hopsInArguments(words: readonly Word[]): Hops[] {
  const hops: Hops[] = [];
  let [hasDestination, hasOwnConfig] = [false, false];
  const rest = words.values();
  for (const word of rest) {
    // OpenSSH has no long options, so this is the ssh subcommand of another program.
    if (/^--./.test(word.text)) break;
    if (!word.text.startsWith('-')) {
      if (hasDestination) break;
      hasDestination = true;
      hops.push({ ...word, isSure: true });
    }
    const [option, letter] = OPTION_WITH_VALUE.exec(word.text) ?? [];
    if (!option) continue;
    const value =
      option === word.text
        ? rest.next().value
        : { start: word.start + option.length, text: word.text.slice(option.length) };
    hasOwnConfig ||= letter === 'F';
    if (value && (letter === 'J' || (letter === 'o' && /^\W*proxy/i.test(value.text))))
      hops.push({ ...value, isSure: !/^\W*proxycommand/i.test(value.text) });
  }
  return hops.map((each) => ({ ...each, isSure: each.isSure && !hasOwnConfig }));
}
