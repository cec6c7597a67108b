import { parseTime } from '@sshwire/certs/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { type Command, InvalidArgumentError } from 'commander';

/** Makes a library's parser fit for an option: its refusal becomes a usage error. */
export function usage<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    const result = attempt(() => parse(text));
    if (result instanceof SshwireError) throw new InvalidArgumentError(result.message);
    return result;
  };
}

/** For an option that may be given several times. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Otherwise the last value would win, and a first --krl be dropped without a word. */
export function refusingRepeats(command: Command): Command {
  for (const option of command.options.filter(({ required }) => required)) {
    let count = 0;
    command.on(`option:${option.name()}`, () => {
      const collects = Array.isArray(command.getOptionValue(option.attributeName()));
      if (++count > 1 && !collects) command.error(`error: option '${option.flags}' can be given only once`);
    });
  }
  for (const subcommand of command.commands) refusingRepeats(subcommand);
  return command;
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number above zero.');
}

export function serialNumber(text: string): bigint {
  if (/^(?:\d{1,20}|0x[0-9a-f]{1,16})$/i.test(text) && BigInt(text) < 2n ** 64n) return BigInt(text);
  throw new InvalidArgumentError('Expected a whole number from 0 to 2^64-1.');
}

export const time: (text: string) => Date = usage(parseTime);
