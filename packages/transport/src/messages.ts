// RFC 4253 §7 and §11, RFC 5656 §4 and RFC 8308. Each codec takes a whole payload, and fails as its fields do.
import { binary, boolean, type Codec, counted, fixedBytes, rest, struct, transform, uint32 } from '@sshwire/wire';
import { anyText, type MessageCodec, numbered } from '@sshwire/wire/support';

type Names = readonly string[];

/** What one side offers for a key exchange, each list in its order of preference. */
export interface KexInit {
  readonly cookie: Uint8Array;
  readonly kex: Names;
  readonly hostKey: Names;
  readonly cipherToServer: Names;
  readonly cipherToClient: Names;
  readonly macToServer: Names;
  readonly macToClient: Names;
  readonly compressionToServer: Names;
  readonly compressionToClient: Names;
  readonly languageToServer: Names;
  readonly languageToClient: Names;
  /** The next packet is a guess at the exchange's first. */
  readonly guessFollows: boolean;
  readonly reserved: number;
}

const MAX_EXTENSIONS = 1024;

/** Unlike `nameList`, it passes over an empty name, which some servers send. */
const names: Codec<Names> = transform(
  anyText,
  (text): Names => text.split(',').filter(Boolean),
  (list) => list.join(),
);

/** SSH_MSG_DISCONNECT. `language` is the rest of the message, as some servers leave it out. */
export const disconnectCodec: MessageCodec<{
  readonly reason: number;
  readonly description: string;
  readonly language: Uint8Array;
}> = numbered(1, struct({ reason: uint32, description: anyText, language: rest }));

/** SSH_MSG_IGNORE. `data` is the rest of the message, as some servers leave out its length. */
export const ignoreCodec: MessageCodec<{ readonly data: Uint8Array }> = numbered(2, struct({ data: rest }));

/** SSH_MSG_UNIMPLEMENTED, with the number of the packet that was not understood. */
export const unimplementedCodec: MessageCodec<{ readonly sequence: number }> = numbered(
  3,
  struct({ sequence: uint32 }),
);

/** SSH_MSG_DEBUG. */
export const debugCodec: MessageCodec<{
  readonly alwaysDisplay: boolean;
  readonly message: string;
  readonly language: string;
}> = numbered(4, struct({ alwaysDisplay: boolean, message: anyText, language: anyText }));

/** SSH_MSG_SERVICE_REQUEST. */
export const serviceRequestCodec: MessageCodec<{ readonly service: string }> = numbered(
  5,
  struct({ service: anyText }),
);

/** SSH_MSG_SERVICE_ACCEPT. */
export const serviceAcceptCodec: MessageCodec<{ readonly service: string }> = numbered(6, struct({ service: anyText }));

/** SSH_MSG_EXT_INFO, with at most 1,024 extensions. */
export const extInfoCodec: MessageCodec<readonly { readonly name: string; readonly value: string }[]> = numbered(
  7,
  counted(struct({ name: anyText, value: anyText }), { maxItems: MAX_EXTENSIONS }),
);

/** SSH_MSG_KEXINIT. */
export const kexInitCodec: MessageCodec<KexInit> = numbered(
  20,
  struct({
    cookie: fixedBytes(16),
    kex: names,
    hostKey: names,
    cipherToServer: names,
    cipherToClient: names,
    macToServer: names,
    macToClient: names,
    compressionToServer: names,
    compressionToClient: names,
    languageToServer: names,
    languageToClient: names,
    guessFollows: boolean,
    reserved: uint32,
  }),
);

/** SSH_MSG_NEWKEYS. */
export const newKeysCodec: MessageCodec<object> = numbered(21, struct({}));

/** The client's public value, in an exchange on a curve or with ML-KEM. */
export const ecdhInitCodec: MessageCodec<{ readonly value: Uint8Array }> = numbered(30, struct({ value: binary }));

/** The server's host key, its public value, and its signature of the exchange. */
export const ecdhReplyCodec: MessageCodec<{
  readonly hostKey: Uint8Array;
  readonly value: Uint8Array;
  readonly signature: Uint8Array;
}> = numbered(31, struct({ hostKey: binary, value: binary, signature: binary }));
