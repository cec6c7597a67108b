import { equalBytes } from '@sshwire/wire/bytes';
import { provided } from '@sshwire/wire/support';
import { intoPkcs8, type KeyInfo } from '../../der-layouts.js';
import type { HashName, Sign } from '../../types.js';

export function subtle(): typeof crypto.subtle {
  return provided(globalThis.crypto?.subtle, 'crypto.subtle');
}

export function webName(hash: HashName): string {
  return hash.replace('sha', 'SHA-');
}

export async function importSigner(
  info: KeyInfo,
  algorithm: { name: string; namedCurve?: string; hash?: string },
): Promise<Sign> {
  const pkcs8 = intoPkcs8(info);
  try {
    const platform = subtle();
    const key = await platform.importKey('pkcs8', pkcs8, algorithm, false, ['sign']);
    return async (data) => new Uint8Array(await platform.sign(algorithm, key, data));
  } finally {
    pkcs8.fill(0);
  }
}

/** WebCrypto lets a platform make EdDSA random, but people derive keys from signatures that they expect to repeat. */
export async function ifDeterministic(sign: Sign): Promise<Sign | undefined> {
  const probe = Uint8Array.of(0);
  return equalBytes(await sign(probe), await sign(probe)) ? sign : undefined;
}

/** Each WebCrypto lacks some curve, and some import a key that they then cannot sign with. */
export function preferPlatform(
  imported: Promise<Sign | undefined>,
  secret: Uint8Array,
  inJavaScript: (data: Uint8Array, secret: Uint8Array) => Uint8Array,
): Sign {
  const platform = imported.catch(() => undefined);
  return async (data) => {
    // While we wait, the caller may reuse the data or destroy the key.
    const [dataNow, secretNow] = [new Uint8Array(data), new Uint8Array(secret)];
    try {
      const signature = await (await platform)?.(dataNow).catch(() => undefined);
      return signature ?? inJavaScript(dataNow, secretNow);
    } finally {
      secretNow.fill(0);
    }
  };
}
