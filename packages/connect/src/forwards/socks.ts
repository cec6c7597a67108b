// The server's side of SOCKS 4, 4a and 5, as ssh -D has it: CONNECT only, and no authentication.
import { SshwireError } from '@sshwire/wire';
import { concatBytes, decodeText, toHex } from '@sshwire/wire/bytes';
import type { Pipe } from './pipes.js';

export interface SocksRequest {
  readonly host: string;
  readonly port: number;
  /** What came behind the request, and is for its target. */
  readonly early: Uint8Array;
  answer(isConnected: boolean): Promise<void>;
}

const CONNECT = 1;
const [IPV4, NAME, IPV6] = [1, 3, 4];
const [NO_AUTHENTICATION, NO_METHOD] = [0, 0xff];
const MAX_TEXT_LENGTH = 1024;

export async function readSocksRequest(pipe: Pipe): Promise<SocksRequest> {
  let held: Uint8Array = new Uint8Array();
  async function take(length: number): Promise<Uint8Array> {
    while (held.length < length) held = concatBytes(held, (await pipe.read()) ?? refuse());
    const taken = held.subarray(0, length);
    held = held.subarray(length);
    return taken;
  }
  const byte = async (): Promise<number> => (await take(1))[0] ?? 0;
  const portNumber = async (): Promise<number> => (await byte()) * 256 + (await byte());
  async function text(): Promise<string> {
    const bytes: number[] = [];
    for (let next = await byte(); next !== 0; next = await byte()) if (bytes.push(next) > MAX_TEXT_LENGTH) refuse();
    return decodeText(Uint8Array.from(bytes));
  }

  const version = await byte();
  if (version === 4) {
    if ((await byte()) !== CONNECT) refuse();
    const [port, address, _user] = [await portNumber(), (await take(4)).join('.'), await text()];
    const host = /^0\.0\.0\.[1-9]/.test(address) ? await text() : address;
    return {
      host,
      port,
      early: held,
      answer: (isConnected) => pipe.write(Uint8Array.of(0, isConnected ? 90 : 91, 0, 0, 0, 0, 0, 0)),
    };
  }
  if (version !== 5) refuse();
  const hasMethod = (await take(await byte())).includes(NO_AUTHENTICATION);
  await pipe.write(Uint8Array.of(5, hasMethod ? NO_AUTHENTICATION : NO_METHOD));
  const [, command, , kind] = hasMethod ? await take(4) : refuse();
  if (command !== CONNECT) refuse();
  const host =
    kind === IPV4
      ? (await take(4)).join('.')
      : kind === IPV6
        ? toHex(await take(16)).replace(/.{4}(?=.)/g, '$&:')
        : decodeText(await take(kind === NAME ? await byte() : refuse()));
  const port = await portNumber();
  return {
    host,
    port,
    early: held,
    answer: (isConnected) => pipe.write(Uint8Array.of(5, isConnected ? 0 : 1, 0, IPV4, 0, 0, 0, 0, 0, 0)),
  };
}

function refuse(): never {
  throw new SshwireError('malformed', 'expected a SOCKS request to connect, without authentication');
}
