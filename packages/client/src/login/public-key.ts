import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { signAndVerify, signatureCodec } from '@sshwire/keys';
import { binary, encode, prefixed, SshwireError } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { type Algorithm, algorithmsFor, keyRequestCodec, SERVICE, signedDataCodec } from './messages.js';
import type { Conversation, Identity, LoginPlan, Reply } from './plan.js';

const HOST_BOUND = 'publickey-hostbound-v00@openssh.com';
/** It has rsa-sha2, but does not list it. */
const HIDES_RSA_SHA2 = /^SSH-[\d.]+-OpenSSH_7\.4/;
/** They know an RSA certificate only by the name in its blob, whatever it signs with. */
const NEEDS_BLOB_NAME = /^SSH-[\d.]+-OpenSSH_7\.[2-7](?!\d)/;

/** Logs in with one key. It throws if the key cannot be offered, or cannot sign. */
export async function tryIdentity(identity: Identity, conversation: Conversation, plan: LoginPlan): Promise<Reply> {
  const { user, scope, isUnbound } = plan;
  const { sessionId } = conversation;
  if (!identity.signer) throw new SshwireError('unavailable', 'no identity file, agent or signer has its key');
  const key = identity.key ?? (await identity.signer()).publicKey;
  let fault = new SshwireError(
    'unsupported',
    `algorithms.userKey, or PubkeyAcceptedAlgorithms, and the server leave no algorithm for ${key.type}`,
  );
  for (const { inRequest, inSignature } of usableAlgorithms(key, plan.keyAlgorithms, conversation)) {
    const query = {
      user,
      service: SERVICE,
      method: 'publickey',
      hasSignature: false,
      algorithm: inRequest,
      key,
    } as const;
    const reply =
      identity.isAtHand && conversation.takesShortcuts
        ? undefined
        : await conversation.offerKey(encode(keyRequestCodec, query));
    if (reply && reply.type !== 'key-accepted') return reply;
    const boundKey = conversation.offersHostBound && !isUnbound ? conversation.hostKeyBlob : undefined;
    const request = { ...query, hasSignature: true, method: boundKey ? HOST_BOUND : query.method };
    const binding = boundKey ? encode(binary, boundKey) : new Uint8Array();
    const data = concatBytes(encode(signedDataCodec, { sessionId, request }), binding);
    const signer = await identity.signer();
    const algorithm = plainKeyOf(key).type === 'ssh-rsa' ? inSignature : undefined;
    try {
      const signature = await scope.wait(signAndVerify(signer, data, { algorithm, signal: scope.signal }));
      return await conversation.proveKey(
        concatBytes(encode(keyRequestCodec, request), binding, encode(prefixed(signatureCodec), signature)),
      );
    } catch (error) {
      // An RSA signer may have only one hash.
      if (!(error instanceof SshwireError && error.code === 'unsupported')) throw error;
      fault = error;
    }
  }
  throw fault;
}

/** A server that lists no algorithms is old, and most likely has only `ssh-rsa`. */
function usableAlgorithms(
  key: KeyOrCertificate,
  accepted: readonly string[],
  { serverAlgorithms, serverVersion }: Conversation,
): Algorithm[] {
  const all = algorithmsFor(key);
  const allowed = accepted.flatMap((name) => all.filter(({ inRequest }) => inRequest === name));
  if (all.length === 1) return allowed;
  const offered = HIDES_RSA_SHA2.test(serverVersion) ? all.map(({ inSignature }) => inSignature) : serverAlgorithms;
  const listed = allowed.filter(({ inSignature }) => (offered ?? ['ssh-rsa']).includes(inSignature));
  const usable = offered || listed.length > 0 ? listed : allowed;
  const needsBlobName = key.type !== 'ssh-rsa' && NEEDS_BLOB_NAME.test(serverVersion);
  return needsBlobName ? usable.map((algorithm) => ({ ...algorithm, inRequest: key.type })) : usable;
}
