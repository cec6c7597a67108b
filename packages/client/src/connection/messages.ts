// RFC 4254. What depends on a request's name or a channel's type is left as `details`.
import { binary, boolean, type Codec, rest, struct, uint32 } from '@sshwire/wire';
import { anyText, type MessageCodec, numbered } from '@sshwire/wire/support';

type Fields<T> = MessageCodec<Readonly<T>>;
type Sizes = { sender: number; window: number; maxPacket: number };
type Request = { name: string; wantsReply: boolean; details: Uint8Array };

const sizes = { sender: uint32, window: uint32, maxPacket: uint32 };
const request = { name: anyText, wantsReply: boolean, details: rest };
const bare: Codec<{ readonly channel: number }> = struct({ channel: uint32 });

export const globalRequest: Fields<Request> = numbered(80, struct(request));
export const globalSuccess: Fields<{ details: Uint8Array }> = numbered(81, struct({ details: rest }));
export const globalFailure: Fields<object> = numbered(82, struct({}));
export const open: Fields<Sizes & { type: string; details: Uint8Array }> = numbered(
  90,
  struct({ type: anyText, ...sizes, details: rest }),
);
export const confirmation: Fields<Sizes & { channel: number; details: Uint8Array }> = numbered(
  91,
  struct({ channel: uint32, ...sizes, details: rest }),
);
export const refusal: Fields<{ channel: number; reason: number; description: string; language: Uint8Array }> = numbered(
  92,
  struct({ channel: uint32, reason: uint32, description: anyText, language: rest }),
);
export const windowAdjust: Fields<{ channel: number; bytes: number }> = numbered(
  93,
  struct({ channel: uint32, bytes: uint32 }),
);
export const data: Fields<{ channel: number; data: Uint8Array }> = numbered(
  94,
  struct({ channel: uint32, data: binary }),
);
/** `data` up to its bytes, which are sent from where they lie. */
export const dataHeading: Fields<{ channel: number; length: number }> = numbered(
  94,
  struct({ channel: uint32, length: uint32 }),
);
export const extendedData: Fields<{ channel: number; kind: number; data: Uint8Array }> = numbered(
  95,
  struct({ channel: uint32, kind: uint32, data: binary }),
);
export const eof: Fields<{ channel: number }> = numbered(96, bare);
export const close: Fields<{ channel: number }> = numbered(97, bare);
export const channelRequest: Fields<Request & { channel: number }> = numbered(
  98,
  struct({ channel: uint32, ...request }),
);
export const channelSuccess: Fields<{ channel: number }> = numbered(99, bare);
export const channelFailure: Fields<{ channel: number }> = numbered(100, bare);

export const NO_DETAILS: Uint8Array = new Uint8Array();
