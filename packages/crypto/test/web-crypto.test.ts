import { randomBytes } from 'node:crypto';
import {
  ecdsaPublicPoint,
  ecdsaSigner,
  ecdsaVerifier,
  eddsaPublicPoint,
  eddsaSigner,
  eddsaVerifier,
} from '@sshwire/crypto';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { isPortable } from '#test/fixtures';

const refuse = () => Promise.reject(new Error('not here'));

function replace(method, standIn) {
  const spy = vi.spyOn(crypto.subtle, method).mockImplementation(standIn);
  onTestFinished(() => spy.mockRestore());
}

describe.runIf(isPortable)('signs with the key and data as they were at the call, when WebCrypto', () => {
  it.each([
    ['works', () => {}],
    ['lacks the curve', () => replace('importKey', refuse)],
    ['imports but cannot sign', () => replace('sign', refuse)],
  ])('%s', async (_, arrange) => {
    arrange();
    const [secret, data] = [new Uint8Array(32).fill(7), Uint8Array.of(1, 2, 3)];
    const point = ecdsaPublicPoint('P-256', secret);
    const verifiers = [eddsaVerifier('Ed25519', eddsaPublicPoint('Ed25519', secret)), ecdsaVerifier('P-256', point)];
    const pending = [eddsaSigner('Ed25519', secret)(data), ecdsaSigner('P-256', secret, point)(data)];
    secret.fill(0);
    data.fill(0);
    const signatures = await Promise.all(pending);
    expect(verifiers.map((verify, index) => verify(Uint8Array.of(1, 2, 3), signatures[index]))).toEqual([true, true]);
  });

  it('makes EdDSA random', async () => {
    const sign = () => eddsaSigner('Ed25519', new Uint8Array(32).fill(7))(Uint8Array.of(1));
    const expected = await sign();
    replace('sign', async () => randomBytes(64));
    expect(await sign()).toEqual(expected);
  });
});
