import { byte, type Codec, type Reader, rest, struct } from '@sshwire/wire';
import { owned, secret } from '@sshwire/wire/support';

/** A message of a type, or with a type of private key, that sshwire does not know. It is written back unchanged. */
export interface UnknownMessage {
  readonly type: 'unknown';
  readonly code: number;
  /** It may hold a secret, so it is not enumerable. */
  readonly payload: Uint8Array;
}

const unknownFields = struct({ code: byte, payload: secret(owned(rest)) });

export function carryingUnknown<Known extends { readonly type: string }>(
  known: Codec<Known>,
  isKnown: (reader: Reader) => boolean,
): Codec<Known | UnknownMessage> {
  const isUnknown = (message: Known | UnknownMessage): message is UnknownMessage => message?.type === 'unknown';
  return {
    read: (reader) =>
      isKnown(reader) ? known.read(reader) : concealed({ type: 'unknown', ...unknownFields.read(reader) }, 'payload'),
    write: (writer, message) =>
      isUnknown(message) ? unknownFields.write(writer, message) : known.write(writer, message),
  };
}

/** Keeps members out of `console.log` and JSON, where the message has them. */
export function concealed<const Message extends object>(message: Message, ...names: readonly string[]): Message {
  for (const name of names) {
    if (name in message) Object.defineProperty(message, name, { enumerable: false });
  }
  return message;
}
