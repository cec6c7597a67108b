import {
  boolean,
  byte,
  type Codec,
  prefixed,
  type Reader,
  repeated,
  rest,
  SshwireError,
  sshText,
  struct,
  transform,
  uint32,
  variant,
} from '@sshwire/wire';
import { attempt, enumerated, owned, ownedBinary } from '@sshwire/wire/support';
import { type AgentKey, agentKeyCodec } from './identity.js';

/** One end of a step that a key may take. As `from`, one with no host and no keys is the agent's own machine. */
export interface Hop {
  /** A pattern, or empty for any user. Only `to` may have one. */
  readonly user: string;
  readonly host: string;
  readonly keys: readonly { readonly key: AgentKey; readonly isAuthority: boolean }[];
}

export interface Destination {
  readonly from: Hop;
  readonly to: Hop;
}

/** A condition on a key that is added. */
export type Constraint =
  | { readonly type: 'lifetime'; readonly seconds: number }
  | { readonly type: 'confirm' }
  | { readonly type: 'sk-provider'; readonly path: string }
  | { readonly type: 'restrict-destination'; readonly destinations: readonly Destination[] }
  | {
      readonly type: 'associated-certs';
      readonly certificatesOnly: boolean;
      readonly certificates: readonly AgentKey[];
    }
  /** Unless `isPrefixed`, `details` runs to the end of the message, so it comes last. */
  | {
      readonly type: 'unknown-extension';
      readonly name: string;
      readonly details: Uint8Array;
      readonly isPrefixed: boolean;
    }
  /** `details` runs to the end of the message, so it comes last. */
  | { readonly type: 'unknown'; readonly code: number; readonly details: Uint8Array };

const EXTENSION = 255;
const MAX_ITEMS = 1024;

const PLAIN_CODES = { lifetime: 1, confirm: 2 };
const EXTENSION_NAMES = {
  'sk-provider': 'sk-provider@openssh.com',
  'restrict-destination': 'restrict-destination-v00@openssh.com',
  'associated-certs': 'associated-certs-v00@openssh.com',
};

/** Whatever a later version puts there could be a restriction, so it must be empty. */
const reserved: Codec<void> = prefixed({ read() {}, write() {} });

const hop: Codec<Hop> = transform(
  prefixed(
    struct({
      user: sshText,
      host: sshText,
      reserved,
      keys: repeated(struct({ key: agentKeyCodec, isAuthority: boolean })),
    }),
  ),
  ({ user, host, keys }) => ({ user, host, keys }),
  (value) => ({ ...value, reserved: undefined }),
);

const destination: Codec<Destination> = transform(
  prefixed(struct({ from: hop, to: hop, reserved })),
  ({ from, to }) => ({ from, to }),
  (value) => ({ ...value, reserved: undefined }),
);

const plain = variant(enumerated(byte, PLAIN_CODES), { lifetime: struct({ seconds: uint32 }), confirm: struct({}) });

/** OpenSSH PROTOCOL.agent. The details have no common length prefix. */
const extension = variant(enumerated(sshText, EXTENSION_NAMES), {
  'sk-provider': struct({ path: sshText }),
  'restrict-destination': struct({ destinations: prefixed(repeated(destination, { maxItems: MAX_ITEMS })) }),
  'associated-certs': struct({
    certificatesOnly: boolean,
    certificates: prefixed(repeated(agentKeyCodec, { maxItems: MAX_ITEMS })),
  }),
});

const prefixedUnknown = struct({ name: sshText, details: ownedBinary });
const rawUnknown = struct({ name: sshText, details: owned(rest) });
const unknown = struct({ code: byte, details: owned(rest) });

function constraintCodec(isPrefixed: boolean): Codec<Constraint> {
  return {
    read(reader) {
      const code = reader.peek(byte);
      if (Object.values(PLAIN_CODES).includes(code)) return plain.read(reader);
      if (code !== EXTENSION) return { type: 'unknown', ...unknown.read(reader) };
      reader.readField('code', byte);
      if (Object.values(EXTENSION_NAMES).includes(reader.peek(sshText))) return extension.read(reader);
      return { type: 'unknown-extension', ...(isPrefixed ? prefixedUnknown : rawUnknown).read(reader), isPrefixed };
    },
    write(writer, constraint) {
      if (constraint?.type === 'lifetime' || constraint?.type === 'confirm') return plain.write(writer, constraint);
      if (constraint?.type === 'unknown') return unknown.write(writer, constraint);
      writer.writeByte(EXTENSION);
      if (constraint?.type !== 'unknown-extension') return extension.write(writer, constraint);
      return (constraint.isPrefixed === false ? rawUnknown : prefixedUnknown).write(writer, constraint);
    },
  };
}

const guessingPrefix = constraintCodec(true);
const assumingRaw = constraintCodec(false);
const list = repeated(guessingPrefix, { maxItems: MAX_ITEMS });

/** Nothing says how long an unknown extension is. It is taken for one string if the whole list then reads. */
export const constraintsCodec: Codec<readonly Constraint[]> = {
  read: (reader) => (fits(reader) ? list : repeated(assumingRaw, { maxItems: MAX_ITEMS })).read(reader),
  write: list.write,
};

function fits(reader: Reader): boolean {
  return !(attempt(() => reader.peek(list)) instanceof SshwireError);
}
