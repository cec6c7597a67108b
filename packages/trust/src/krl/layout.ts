import { type PublicKey, publicKeyCodec } from '@sshwire/keys';
import {
  binary,
  boolean,
  byte,
  type Codec,
  fixedBytes,
  prefixed,
  repeated,
  SshwireError,
  sshText,
  struct,
  transform,
  uint32,
  uint64,
  unsignedMpint,
  variant,
} from '@sshwire/wire';
import { bitLength } from '@sshwire/wire/bytes';
import { checked, enumerated, quoteName, withMagic } from '@sshwire/wire/support';

/** No extension is defined yet, so a critical one fails the load. */
export interface KrlExtension {
  readonly type: 'extension';
  readonly name: string;
  readonly critical: boolean;
  readonly value: Uint8Array;
}

/** Certificates of one authority that are revoked. */
export type RevokedCertificates =
  | { readonly type: 'serial-list'; readonly serials: BigUint64Array }
  | { readonly type: 'serial-range'; readonly low: bigint; readonly high: bigint }
  /** Bit n of the big-endian number `bits` revokes the serial `offset + n`. */
  | { readonly type: 'serial-bitmap'; readonly offset: bigint; readonly bits: Uint8Array }
  | { readonly type: 'key-ids'; readonly keyIds: readonly string[] }
  | KrlExtension;

export type KrlSection =
  | {
      readonly type: 'certificates';
      readonly authority: PublicKey | 'any';
      readonly reserved: Uint8Array;
      readonly revoked: readonly RevokedCertificates[];
    }
  | { readonly type: 'keys'; readonly blobs: readonly Uint8Array[] }
  | { readonly type: 'sha1'; readonly digests: readonly Uint8Array[] }
  | { readonly type: 'sha256'; readonly digests: readonly Uint8Array[] }
  /** OpenSSH no longer makes or checks these. Neither does sshwire. */
  | { readonly type: 'signature'; readonly key: Uint8Array; readonly signature: Uint8Array }
  | KrlExtension;

/** An OpenSSH key revocation list. */
export interface Krl {
  /** Its issuer counts this up with each change. */
  readonly version: bigint;
  /** Seconds since 1970. */
  readonly generatedAt: bigint;
  readonly flags: bigint;
  readonly reserved: Uint8Array;
  readonly comment: string;
  readonly sections: readonly KrlSection[];
}

const LAST_SERIAL = 2n ** 64n - 1n;

const extension = checked(struct({ name: sshText, critical: boolean, value: binary }), ({ name, critical }) => {
  if (critical) throw new SshwireError('unsupported', `the list has the critical extension ${quoteName(name)}`);
});

/** A typed array, because a section may hold sixteen million. */
const serials: Codec<BigUint64Array> = {
  read: (reader) => new BigUint64Array(Math.ceil(reader.remaining / 8)).map(() => reader.readUint64()),
  write(writer, values) {
    for (const value of values) writer.writeUint64(value);
  },
};

const revokedCertificates = variant(
  enumerated(byte, {
    'serial-list': 0x20,
    'serial-range': 0x21,
    'serial-bitmap': 0x22,
    'key-ids': 0x23,
    extension: 0x39,
  }),
  {
    'serial-list': prefixed(checked(struct({ serials }), (list) => requireSerials(!list.serials.includes(0n)))),
    'serial-range': prefixed(
      checked(struct({ low: uint64, high: uint64 }), ({ low, high }) => requireSerials(low > 0n && low <= high)),
    ),
    'serial-bitmap': prefixed(
      checked(struct({ offset: uint64, bits: unsignedMpint }), ({ offset, bits }) => {
        const revokesZero = offset === 0n && (bits.at(-1) ?? 0) % 2 === 1;
        requireSerials(!revokesZero && offset + BigInt(bitLength(bits) - 1) <= LAST_SERIAL);
      }),
    ),
    'key-ids': prefixed(struct({ keyIds: repeated(sshText) })),
    extension: prefixed(extension),
  },
);

const authority: Codec<PublicKey | 'any'> = {
  read: (reader) => (reader.remaining === 0 ? 'any' : publicKeyCodec.read(reader)),
  write(writer, key) {
    if (key !== 'any') publicKeyCodec.write(writer, key);
  },
};

const section = variant(
  enumerated(byte, { certificates: 1, keys: 2, sha1: 3, signature: 4, sha256: 5, extension: 255 }),
  {
    certificates: prefixed(
      struct({ authority: prefixed(authority), reserved: binary, revoked: repeated(revokedCertificates) }),
    ),
    keys: prefixed(struct({ blobs: repeated(binary) })),
    sha1: prefixed(struct({ digests: repeated(prefixed(fixedBytes(20))) })),
    sha256: prefixed(struct({ digests: repeated(prefixed(fixedBytes(32))) })),
    signature: struct({ key: binary, signature: binary }),
    extension: prefixed(extension),
  },
);

/** OpenSSH PROTOCOL.krl. It reads views of its input, and fails as `parseKrl` does. */
export const krlCodec: Codec<Krl> = transform(
  withMagic(
    'SSHKRL\n\0',
    struct({
      formatVersion: uint32,
      version: uint64,
      generatedAt: uint64,
      flags: uint64,
      reserved: binary,
      comment: sshText,
      sections: repeated(section),
    }),
  ),
  ({ formatVersion, ...krl }): Krl => {
    if (formatVersion === 1) return krl;
    throw new SshwireError('unsupported', `version ${formatVersion} of the KRL format is not supported`);
  },
  (krl) => ({ ...krl, formatVersion: 1 }),
);

function requireSerials(areValid: boolean): void {
  if (!areValid) throw new SshwireError('malformed', 'revoked serials run upwards, from 1 to 2^64-1');
}
