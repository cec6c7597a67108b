import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { bytesOf, toHex, u32 } from '#test/bytes';
import { fixture } from '#test/fixtures';
import { parsePrivateKey } from '../src/index.js';
import { bcrypt } from '../src/kdf/bcrypt.js';
import { piWords } from '../src/kdf/pi.js';
import { pairOf } from '../src/private-key.js';

describe('bcrypt_pbkdf', () => {
  it("starts from Blowfish's digits of π", () => {
    const digest = createHash('sha256').update(bytesOf(...[...piWords(1042)].map((word) => u32(word >>> 0))));
    expect(digest.digest('hex')).toBe('b5643208907b11b20e499a42187dc921f9579d28dadfccbe69a5ce232a55952f');
  });

  it("gives OpenBSD's results, also when two run at once", async () => {
    const results = await Promise.all(
      [32, 48].map((length) => bcrypt(bytesOf('salt'), 4, length).derive(bytesOf('password'), {})),
    );
    expect(results.map(toHex)).toEqual([
      '5bbf0cc293587f1c3635555c27796598d47e579071bf427e9d8fbe842aba34d9',
      '5ba4bfc60c7ac272931458407f4c1c4936ea356c55125c5a279b791d65bf9842d49d7e1b572a9052715ebfa9421e7e94',
    ]);
  });
});

it('destroy zeroes the secret', () => {
  const key = parsePrivateKey(fixture('rsa'));
  const { secret } = pairOf(key);
  key.destroy();
  expect(new Set(Object.values(secret).flatMap((bytes) => [...bytes]))).toEqual(new Set([0]));
});
