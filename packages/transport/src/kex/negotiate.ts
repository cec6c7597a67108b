import { randomBytes } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { type Algorithms, LEGACY_ALGORITHMS } from '../algorithms.js';
import type { PacketCipher } from '../ciphers/cipher.js';
import { CIPHERS, type Keys, MACS } from '../ciphers/table.js';
import type { KexInit } from '../messages.js';
import type { Method } from './exchange.js';
import { METHODS } from './table.js';

/** The names of what both sides agreed on. A cipher that authenticates by itself has no MAC. */
export interface Negotiated {
  readonly kex: string;
  readonly hostKey: string;
  readonly toServer: { readonly cipher: string; readonly mac: string | undefined };
  readonly toClient: { readonly cipher: string; readonly mac: string | undefined };
}

export interface Choice {
  readonly names: Negotiated;
  readonly method: Method;
  readonly toServer: (keys: Keys) => PacketCipher;
  readonly toClient: (keys: Keys) => PacketCipher;
}

/** OpenSSH's name, and the IETF's. */
const STRICT_ENDINGS = ['-v00@openssh.com', ''];
const MAX_SHOWN_LENGTH = 500;

export function offerOf({ kex, hostKey, cipher, mac }: Algorithms, isFirst: boolean): KexInit {
  const signals = isFirst ? ['ext-info-c', ...STRICT_ENDINGS.map((ending) => `kex-strict-c${ending}`)] : [];
  return {
    ...{ cookie: randomBytes(16), kex: [...kex, ...signals], hostKey, guessFollows: false, reserved: 0 },
    ...{ cipherToServer: cipher, macToServer: mac, compressionToServer: ['none'], languageToServer: [] },
    ...{ cipherToClient: cipher, macToClient: mac, compressionToClient: ['none'], languageToClient: [] },
  };
}

export function offersStrictExchange({ kex }: KexInit): boolean {
  return STRICT_ENDINGS.some((ending) => kex.includes(`kex-strict-s${ending}`));
}

/** RFC 4253 §7.1: of each kind, the client's first name that the server has. */
export function negotiate(ours: Algorithms, theirs: KexInit): Choice {
  function choose<Row>(
    kind: keyof Algorithms,
    offered: readonly string[],
    rowOf: (name: string) => Row | undefined,
  ): [string, Row] {
    const name = ours[kind].find((each) => offered.includes(each)) ?? '';
    const row = rowOf(name);
    if (row) return [name, row];
    const legacy = LEGACY_ALGORITHMS[kind].find((each) => offered.includes(each));
    const cure = legacy ? `; to allow ${legacy}, which is weak, name it` : '';
    throw new SshwireError(
      'unsupported',
      `there is no ${kind} algorithm in common with the server, which offers ${offered.join().slice(0, MAX_SHOWN_LENGTH)}${cure}`,
    );
  }

  function direction(
    ciphers: readonly string[],
    macs: readonly string[],
  ): [Negotiated['toServer'], Choice['toServer']] {
    const [name, cipher] = choose('cipher', ciphers, (each) => CIPHERS[each]);
    if ('alone' in cipher) return [{ cipher: name, mac: undefined }, cipher.alone];
    const [macName, mac] = choose('mac', macs, (each) => MACS[each]);
    if (name.endsWith('-cbc') && mac.isEncryptThenMac)
      throw new SshwireError('weak-algorithm', `${name} with ${macName} would let an attacker drop messages`);
    return [{ cipher: name, mac: macName }, (keys) => cipher.withMac(keys, mac)];
  }

  const [kex, method] = choose('kex', theirs.kex, (name) => METHODS[name]);
  const [hostKey] = choose('hostKey', theirs.hostKey, String);
  const [out, toServer] = direction(theirs.cipherToServer, theirs.macToServer);
  const [back, toClient] = direction(theirs.cipherToClient, theirs.macToClient);
  if (![theirs.compressionToServer, theirs.compressionToClient].every((names) => names.includes('none')))
    throw new SshwireError('unsupported', 'the server insists on compression');
  return { names: { kex, hostKey, toServer: out, toClient: back }, method, toServer, toClient };
}
