import { mqttString, type SomeIpEncoding, someIpString } from '@sshwire/strings';
import { type Codec, decode, encode, SshwireError, utf8 } from '@sshwire/wire';
import { decodeText, fromHex, toHex } from '@sshwire/wire/bytes';
import { printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { examples } from '../help.js';
import { jsonLine, print } from '../io/output.js';
import { readWith } from '../io/read.js';

interface Options {
  readonly as: string;
  readonly lengthField?: keyof typeof LENGTH_FIELDS;
  readonly size?: number;
  readonly allowDiscouraged?: boolean;
  readonly json?: boolean;
}

const MAX_SIZE = 2 ** 20;
const LENGTH_FIELDS = { '8': 8, '16': 16, '32': 32 } as const;
const SOMEIP = new Map<string, SomeIpEncoding>([
  ['someip-utf8', 'utf-8'],
  ['someip-utf16be', 'utf-16be'],
  ['someip-utf16le', 'utf-16le'],
]);

export function addString(program: Command): void {
  const group = program
    .command('string')
    .description('encode and decode SSH, MQTT and SOME/IP strings')
    .addHelpText(
      'after',
      examples(
        'string encode --as mqtt sensors/1',
        'string decode --as someip-utf8 --length-field 16 0006efbbbf686900',
      ),
    );
  const subcommand = (name: string, description: string): Command =>
    group
      .command(name)
      .description(description)
      .addOption(
        new Option('--as <encoding>', 'the encoding').choices(['ssh', 'mqtt', ...SOMEIP.keys()]).makeOptionMandatory(),
      )
      .addOption(
        new Option('--length-field <bits>', 'for SOME/IP, a length before the string').choices(
          Object.keys(LENGTH_FIELDS),
        ),
      )
      .option('--size <bytes>', 'for SOME/IP, a fixed size', positiveInteger)
      .option('--allow-discouraged', 'for MQTT, accept controls and noncharacters');

  subcommand('encode', 'print the bytes of a text, in hexadecimal')
    .argument('<text>', 'the text, or - for all of standard input, a final newline included')
    .action(async (text: string, options: Options, command: Command) => {
      await print(toHex(encode(codecFor(options, command), await textOf(text))));
    });
  subcommand('decode', 'print the text in some bytes')
    .argument('<hex>', 'the bytes in hexadecimal, or - to read that from standard input')
    .option('--json', 'print it as JSON, which is exact')
    .action(async (hex: string, options: Options, command: Command) => {
      const text = decode(codecFor(options, command), fromHex((await textOf(hex)).replace(/^\s*0x|[\s:]/gi, '')));
      await print(options.json ? jsonLine({ text }) : printable(text));
    });
}

function codecFor({ as, lengthField, size, allowDiscouraged }: Options, command: Command): Codec<string> {
  const encoding = SOMEIP.get(as);
  if (allowDiscouraged && as !== 'mqtt') command.error('error: --allow-discouraged is for MQTT');
  if (size && size > MAX_SIZE) command.error(`error: --size can be ${MAX_SIZE} at most`);
  if (encoding) return someIpString({ encoding, lengthField: lengthField && LENGTH_FIELDS[lengthField], size });
  if (lengthField || size) command.error('error: --length-field and --size are for SOME/IP');
  return as === 'mqtt' ? mqttString({ allowDiscouraged }) : utf8;
}

async function textOf(argument: string): Promise<string> {
  if (argument !== '-') return argument;
  return readWith('-', (bytes) => {
    if (bytes.length <= 4 * MAX_SIZE) return decodeText(bytes);
    throw new SshwireError('limit-exceeded', 'the input is longer than the limit of 4 MiB');
  });
}
