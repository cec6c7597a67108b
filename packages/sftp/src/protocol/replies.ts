// What a server sends (draft-ietf-secsh-filexfer-02 §4 and §7), after the type and the id.
import { binary, byte, type Codec, counted, repeated, rest, struct, uint32 } from '@sshwire/wire';
import { anyText, ownedBinary } from '@sshwire/wire/support';
import { type Attributes, attributesCodec, quantity } from './attributes.js';

export interface Reply<T> {
  readonly type: number;
  readonly codec: Pick<Codec<T>, 'read'>;
}

export interface Status {
  readonly code: number;
  readonly message: string;
}

export interface Name {
  readonly name: string;
  readonly attributes: Attributes;
}

/** In INIT and VERSION, the version stands in place of the id. */
export const packet: Codec<{ readonly type: number; readonly id: number; readonly body: Uint8Array }> = struct({
  type: byte,
  id: uint32,
  body: rest,
});

export const version: Reply<readonly { readonly name: string }[]> = {
  type: 2,
  codec: repeated(struct({ name: anyText, version: binary })),
};

export const status: Reply<Status> = {
  type: 101,
  // Some servers send the code alone.
  codec: { read: (reader) => ({ code: reader.readUint32(), message: reader.remaining ? anyText.read(reader) : '' }) },
};

export const handle: Reply<Uint8Array> = { type: 102, codec: ownedBinary };
/** `keep` makes a copy, as the packet's bytes do not last. */
export const data = (keep: (data: Uint8Array) => Uint8Array): Reply<Uint8Array> => ({
  type: 103,
  codec: { read: (reader) => keep(binary.read(reader)) },
});
export const names: Reply<readonly Name[]> = {
  type: 104,
  codec: counted(struct({ name: anyText, longName: binary, attributes: attributesCodec })),
};
export const attributes: Reply<Attributes> = { type: 105, codec: attributesCodec };

/** OpenSSH's PROTOCOL, `limits@openssh.com`. Zero means no limit. */
export const limits: Reply<Readonly<Record<'packet' | 'read' | 'write' | 'handles', number>>> = {
  type: 201,
  codec: struct({ packet: quantity, read: quantity, write: quantity, handles: quantity }),
};
