import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { signAndVerify, signatureCodec } from '@sshwire/keys';
import { encode, prefixed, SshwireError } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import {
  type Algorithm,
  algorithmsFor,
  type KeyRequest,
  keyRequestCodec,
  signedDataCodec,
  USERAUTH_REQUEST,
} from '../request.js';
import type { Hop } from './hop.js';
import { isShortRsa } from './host-key.js';
import type { Identity } from './identities.js';
import type { Reply, Session } from './session.js';

/** Offers a key, and signs only if the server would take it. It throws if the key cannot be offered, or cannot sign. */
export async function tryIdentity(
  identity: Identity,
  session: Session,
  sessionId: Uint8Array,
  hop: Hop,
): Promise<Reply> {
  const { settings, scope } = hop;
  if (!identity.signer) throw new SshwireError('unavailable', 'no identity file, agent or signer has its key');
  const key = identity.key ?? (await identity.signer()).publicKey;
  if (isShortRsa(plainKeyOf(key), settings))
    throw new SshwireError('weak-algorithm', 'it is shorter than RequiredRSASize');
  let fault = new SshwireError(
    'unsupported',
    `PubkeyAcceptedAlgorithms and the server leave no algorithm for ${key.type}`,
  );
  for (const { inRequest, inSignature } of usableAlgorithms(
    key,
    settings.pubkeyAcceptedAlgorithms,
    session.serverAlgorithms,
  )) {
    const query: KeyRequest = {
      message: USERAUTH_REQUEST,
      user: settings.user,
      service: 'ssh-connection',
      method: 'publickey',
      hasSignature: false,
      algorithm: inRequest,
      key,
    };
    const reply = await session.offerKey(encode(keyRequestCodec, query));
    if (reply.type !== 'key-accepted') return reply;
    const request = { ...query, hasSignature: true };
    const data = encode(signedDataCodec, { sessionId, request });
    const signer = await identity.signer();
    const algorithm = plainKeyOf(key).type === 'ssh-rsa' ? inSignature : undefined;
    try {
      const signature = await scope.wait(signAndVerify(signer, data, { algorithm, signal: scope.signal }));
      return await session.proveKey(
        concatBytes(encode(keyRequestCodec, request), encode(prefixed(signatureCodec), signature)),
      );
    } catch (error) {
      // An RSA signer may have only one hash.
      if (!(error instanceof SshwireError && error.code === 'unsupported')) throw error;
      fault = error;
    }
  }
  throw fault;
}

/** Only RSA has a choice. A server that lists no algorithms is old, and most likely has only `ssh-rsa`. */
function usableAlgorithms(
  key: KeyOrCertificate,
  accepted: readonly string[],
  offered: readonly string[] | undefined,
): Algorithm[] {
  const all = algorithmsFor(key);
  const allowed = accepted.flatMap((name) => all.filter(({ inRequest }) => inRequest === name));
  if (all.length === 1) return allowed;
  const usable = allowed.filter(({ inSignature }) => (offered ?? ['ssh-rsa']).includes(inSignature));
  return offered || usable.length > 0 ? usable : allowed;
}
