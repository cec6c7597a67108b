import { keyOrCertificateCodec } from '@sshwire/certs';
import { serviceAcceptCodec, serviceRequestCodec } from '@sshwire/transport';
import { outOfTurn, type Session, type Transport } from '@sshwire/transport/internal';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { deferred } from '@sshwire/wire/stream';
import { shown } from './log-in.js';
import * as messages from './messages.js';
import type { Conversation, Reply } from './plan.js';

const [MAX_BANNERS, MAX_BANNER_BYTES] = [100, 256 * 1024];
/** Later numbers are for extensions, which may be unknown. */
const LAST_OF_THE_PROTOCOL = 127;

interface Hooks {
  readonly onBanner: ((text: string) => void) | undefined;
  /** It runs at once, as the next packet may belong to the layer above. */
  readonly onSuccess: () => void;
}

/** Starts the login service. One request is in flight at a time, as message 60 would otherwise be ambiguous. */
export async function startConversation(
  transport: Transport,
  session: Session,
  user: string,
  hooks: Hooks,
): Promise<Conversation> {
  const { scope, extensions, timeout } = transport;
  const heading = { user, service: messages.SERVICE } as const;
  const accepted = deferred();
  let [isAccepted, bannerCount, bannerBytes] = [false, 0, 0];
  let pending: { resolve(reply: Reply): void; read: ((payload: Uint8Array) => Reply) | undefined } | undefined;

  async function answerTo<T>(answer: Promise<T>): Promise<T> {
    return scope.ask(() => scope.wait(answer, { timeout, what: 'the server did not answer the login' }));
  }

  /** `read` gives this method's meaning to message 60. */
  function ask(payload: Uint8Array, read?: (payload: Uint8Array) => Reply): Promise<Reply> {
    const { promise, resolve } = deferred<Reply>();
    pending = { resolve, read };
    transport.send(payload);
    return answerTo(promise);
  }

  function replyIn(payload: Uint8Array): Reply | undefined {
    if (payload[0] === messages.SUCCESS) return { type: 'success' };
    if (payload[0] === messages.METHOD_REPLY) return pending?.read?.(payload);
    if (payload[0] !== messages.failureCodec.number) return undefined;
    const { methods, isPartial } = decode(messages.failureCodec, payload);
    return { type: 'failure', methods: methods.split(','), isPartial };
  }

  function readQuestions(payload: Uint8Array): Reply {
    const answer = (answers: readonly string[]): Promise<Reply> =>
      ask(encode(messages.answersCodec, answers), readQuestions);
    return { type: 'questions', ...decode(messages.questionsCodec, payload), answer };
  }

  transport.onMessage = (payload) => {
    const [message = 0] = payload;
    if (message > LAST_OF_THE_PROTOCOL) return false;
    if (message === messages.bannerCodec.number) {
      bannerBytes += payload.length;
      if (++bannerCount > MAX_BANNERS || bannerBytes > MAX_BANNER_BYTES)
        throw new SshwireError(
          'limit-exceeded',
          `the server sent more than ${MAX_BANNERS} banners, or 256 KiB of them`,
        );
      const text = shown(decode(messages.bannerCodec, payload).text.replace(/\0$/, ''));
      scope.ask(() => hooks.onBanner?.(text)).catch(() => {});
    } else if (message === serviceAcceptCodec.number && !isAccepted) {
      isAccepted = true;
      accepted.resolve();
    } else {
      const reply = isAccepted ? replyIn(payload) : undefined;
      if (!reply || !pending) throw outOfTurn(message);
      if (reply.type === 'success') hooks.onSuccess();
      pending.resolve(reply);
      pending = undefined;
    }
    return true;
  };

  transport.send(encode(serviceRequestCodec, { service: 'ssh-userauth' }));
  // The extensions come right behind the server's NEWKEYS, so the first request need not wait a round trip.
  await answerTo(Promise.race([transport.extended, accepted.promise]));
  return {
    sessionId: session.proof.sessionId,
    hostKeyBlob: session.hostKeyBlob,
    serverVersion: transport.serverVersion,
    takesShortcuts: true,
    get serverAlgorithms() {
      return extensions.get('server-sig-algs')?.split(',');
    },
    get offersHostBound() {
      return extensions.get('publickey-hostbound@openssh.com') === '0';
    },
    tryNone: () => ask(encode(messages.noneRequestCodec, { ...heading, method: 'none' })),
    tryPassword: (password) =>
      ask(encode(messages.passwordRequestCodec, { ...heading, method: 'password', isChange: false, password }), () => {
        throw new SshwireError('expired', 'the password has expired; change it with ssh');
      }),
    tryQuestions: () =>
      ask(
        encode(messages.questionsRequestCodec, {
          ...heading,
          method: 'keyboard-interactive',
          language: '',
          submethods: '',
        }),
        readQuestions,
      ),
    offerKey: (query) => ask(query, (payload) => readAcceptance(payload, query)),
    proveKey: (request) => ask(request),
  };
}

/** Only the key counts: some servers name `ssh-rsa` whatever was asked. */
function readAcceptance(payload: Uint8Array, query: Uint8Array): Reply {
  const offered = encode(keyOrCertificateCodec, decode(messages.keyRequestCodec, query).key);
  if (equalBytes(decode(messages.keyAcceptedCodec, payload).key, offered)) return { type: 'key-accepted' };
  throw new SshwireError('malformed', 'the server accepted another key than was offered');
}
