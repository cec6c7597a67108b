// All that relies on what ssh2 does not document. It changes the one connection, and nothing else.
import { SshwireError } from '@sshwire/wire';
import type { Client, ParsedKey } from 'ssh2';
import ssh2 from 'ssh2';

interface Protocol {
  authPK(user: string, key: unknown, algorithm: unknown, sign?: unknown): void;
  openssh_agentForward(channel: number, wantReply: boolean): void;
  readonly _handlers: { EXT_INFO(protocol: Protocol, extensions: { name: string; algs?: string[] }[]): void };
  readonly _kex: { readonly sessionID?: Uint8Array; readonly _sig?: Uint8Array };
  readonly _kexinit?: unknown;
  _queue?: Uint8Array[];
  readonly _authsQueue: string[];
  readonly _cipher: { encrypt(packet: Uint8Array): void };
  readonly _packetRW: {
    readonly write: { allocStart: number; alloc(size: number): Uint8Array; finalize(packet: Uint8Array): Uint8Array };
  };
}

interface Channel {
  readonly outgoing?: { readonly id: number };
  readonly _callbacks: ((hasFailed: boolean) => void)[];
}

const METHODS = [
  'authPK',
  'openssh_agentForward',
  '_handlers.EXT_INFO',
  '_authsQueue.push',
  '_cipher.encrypt',
  '_packetRW.write.alloc',
  '_packetRW.write.finalize',
];
const ANY_KEY = `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${'A'.repeat(43)}`;

/**
 * ssh2 writes a certificate's name into its signature and drops a security key's flags, and it signs synchronously. So it is
 * given a stand-in to log in with, and the true requests are written here.
 */
export class Internals {
  /** The server's `server-sig-algs`, if it sent them. */
  serverAlgorithms: readonly string[] | undefined;
  readonly standIn: ParsedKey = Object.create(ssh2.utils.parseKey(ANY_KEY), { isPrivateKey: { value: () => true } });
  readonly #protocol: Protocol;

  /** `onQuery` runs when a query is due, and `onAccepted` when the server would take its key. */
  constructor(client: Client, onQuery: () => void, onAccepted: () => void) {
    const protocol: unknown = Reflect.get(client, '_protocol');
    if (!isProtocol(protocol)) throw unexpected();
    this.#protocol = protocol;
    protocol.authPK = (_user, _key, _algorithm, sign) => (sign ? onAccepted() : onQuery());
    const { EXT_INFO } = protocol._handlers;
    protocol._handlers.EXT_INFO = (self, extensions) => {
      this.serverAlgorithms = extensions.find(({ name }) => name === 'server-sig-algs')?.algs ?? this.serverAlgorithms;
      EXT_INFO(self, extensions);
    };
    forwardAgentUnasked(client, protocol);
  }

  get sessionId(): Uint8Array {
    return expected(this.#protocol._kex?.sessionID);
  }

  /** It is there only while the host verifier runs. */
  get hostSignature(): Uint8Array {
    return Uint8Array.from(expected(this.#protocol._kex?._sig));
  }

  sendKeyRequest(payload: Uint8Array): void {
    const protocol = this.#protocol;
    const { write } = protocol._packetRW;
    const packet = write.alloc(payload.length);
    packet.set(payload, write.allocStart);
    protocol._authsQueue.push('publickey');
    if (protocol._kexinit === undefined) protocol._cipher.encrypt(write.finalize(packet));
    else protocol._queue = [...(protocol._queue ?? []), write.finalize(packet)];
  }
}

export function isUnusedClient(client: Client): boolean {
  return (
    typeof client?.connect === 'function' &&
    typeof client.forwardOut === 'function' &&
    !Reflect.get(client, '_sock')?.writable
  );
}

/** ssh2 fails a command if the server will not take a forwarded agent. Like ssh, we ask for no answer. */
function forwardAgentUnasked(client: Client, protocol: Protocol): void {
  const request = protocol.openssh_agentForward.bind(protocol);
  protocol.openssh_agentForward = (id) => {
    const channels: Channel[] = Object.values(Reflect.get(client, '_chanMgr')?._channels ?? {});
    const proceed = channels.find((channel) => channel?.outgoing?.id === id)?._callbacks.pop();
    request(id, !proceed);
    proceed?.(false);
  };
}

function isProtocol(value: unknown): value is Protocol {
  const memberAt = (path: string): unknown =>
    path.split('.').reduce((owner: unknown, name) => Reflect.get(Object(owner), name), value);
  return METHODS.every((path) => typeof memberAt(path) === 'function');
}

function expected<T>(value: T | undefined): T {
  if (value === undefined) throw unexpected();
  return value;
}

function unexpected(): SshwireError {
  return new SshwireError('unsupported', 'this version of ssh2 is not built as expected; use ssh2 1.17');
}
