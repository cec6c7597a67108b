import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { base64, bytesOf, mp, str, u32 } from './bytes.js';

const sha256 = (data) => createHash('sha256').update(data).digest();

/** A FIDO authenticator in software, after OpenSSH's PROTOCOL.u2f. Tests confirm its output with ssh-keygen. */
export function createAuthenticator(kind, application = 'ssh:') {
  const isEcdsa = kind === 'ecdsa';
  const pair = isEcdsa ? generateKeyPairSync('ec', { namedCurve: 'P-256' }) : generateKeyPairSync('ed25519');
  const point = pair.publicKey.export({ format: 'der', type: 'spki' }).subarray(isEcdsa ? -65 : -32);
  const type = isEcdsa ? 'sk-ecdsa-sha2-nistp256@openssh.com' : 'sk-ssh-ed25519@openssh.com';
  const blob = bytesOf(str(type), isEcdsa ? str('nistp256') : [], str(point), str(application));

  function assertion(message, flags, counter, extensions = []) {
    const signed = bytesOf(sha256(application), [flags], u32(counter), extensions, sha256(message));
    const raw = sign(isEcdsa ? 'sha256' : null, signed, { key: pair.privateKey, dsaEncoding: 'ieee-p1363' });
    return bytesOf(isEcdsa ? str(mp(raw.subarray(0, 32)), mp(raw.subarray(32))) : str(raw), [flags], u32(counter));
  }

  return {
    type,
    blob,
    line: `${type} ${base64(blob)} token`,
    sign: (data, flags = 1, counter = 7) => bytesOf(str(type), assertion(data, flags, counter)),
    signInBrowser(data, { flags = 1, origin = 'https://example.com', claimedOrigin = origin, extensions = [] } = {}) {
      const challenge = Buffer.from(data).toString('base64url');
      const clientData = `{"type":"webauthn.get","challenge":"${challenge}","origin":"${origin}","crossOrigin":false}`;
      const tail = [str(claimedOrigin), str(clientData), str(extensions)];
      return bytesOf(str(`webauthn-${type}`), assertion(clientData, flags, 7, extensions), ...tail);
    },
  };
}
