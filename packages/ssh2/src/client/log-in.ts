// The methods of RFC 4252, in the order of PreferredAuthentications.
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import { describeCause } from './causes.js';
import { accountOf, type Hop, nameOf } from './hop.js';
import { listIdentities, type Note } from './identities.js';
import { tryIdentity } from './public-key.js';
import type { HostProof, Reply, Session } from './session.js';

interface Login {
  readonly session: Session;
  readonly proof: HostProof;
  readonly hop: Hop;
  readonly note: Note;
}

/** A method makes one attempt each time that it is asked, until it has no more. */
type Attempts = AsyncGenerator<{ name: string; reply: Reply }, undefined>;

const MAX_ROUNDS_OF_QUESTIONS = 100;
const METHODS = new Map([
  ['publickey', byKeys],
  ['keyboard-interactive', byQuestions],
  ['password', byPassword],
]);

export async function logIn(session: Session, proof: HostProof, hop: Hop): Promise<void> {
  const notes: string[] = [];
  const note: Note = (name, reason) => notes.push(`${name}: ${reason}`);
  const order = hop.settings.preferredAuthentications ?? [...METHODS.keys()];
  const left = new Map(order.map((name) => [name, METHODS.get(name)?.({ session, proof, hop, note })]));
  try {
    let reply = await session.tryNone();
    while (reply.type === 'failure') {
      const methods = reply.methods.filter(Boolean);
      // As in ssh, a server that names no method is offered all. ssh2's own does so by default.
      const method = [...left.keys()].find((name) => methods.length === 0 || methods.includes(name));
      const hint = methods.length > 0 ? `; it takes ${methods.join(', ').slice(0, 200)}` : '';
      if (method === undefined)
        throw new SshwireError('login-refused', `${nameOf(hop)} did not let ${hop.settings.user} in${hint}`);
      const attempt = (await left.get(method)?.next())?.value;
      if (!attempt) left.delete(method);
      else reply = attempt.reply;
      if (attempt?.reply.type === 'failure')
        note(attempt.name, attempt.reply.isPartial ? 'accepted, but not enough' : 'refused');
    }
    if (reply.type !== 'success') throw new SshwireError('malformed', `${nameOf(hop)} sent a message out of turn`);
  } catch (error) {
    // Too many failures end the connection, so that error needs the list too.
    if (!(error instanceof SshwireError) || !['login-refused', 'closed'].includes(error.code)) throw error;
    const tried = notes.length > 0 ? `Tried ${notes.join('; ')}` : 'Nothing was tried';
    throw new SshwireError(error.code, `${error.reason}. ${tried}`, { cause: error.cause });
  }
}

async function* byKeys({ session, proof, hop, note }: Login): Attempts {
  if (!hop.settings.pubkeyAuthentication) return void note('publickey', 'PubkeyAuthentication is no');
  const identities = await listIdentities(hop, proof, note);
  if (identities.length === 0) note('publickey', 'no key was found');
  for (const identity of identities) {
    const reply = await tryIdentity(identity, session, proof.sessionId, hop).catch((error) => {
      note(identity.name, hop.scope.signal.aborted ? 'the connection ended' : describeCause(error));
      hop.scope.signal.throwIfAborted();
    });
    if (reply) yield { name: identity.name, reply };
  }
}

async function* byPassword({ session, hop, note }: Login): Attempts {
  const { password } = hop.options;
  const { passwordAuthentication, batchMode, numberOfPasswordPrompts } = hop.settings;
  if (password === undefined) return void note('password', 'none was given for this host');
  if (!passwordAuthentication) return void note('password', 'PasswordAuthentication is no');
  if (batchMode && typeof password !== 'string') return void note('password', 'BatchMode forbids asking');
  const prompts = typeof password === 'string' ? 1 : Number.POSITIVE_INFINITY;
  for (let count = 0; count < Math.min(prompts, numberOfPasswordPrompts); count++) {
    const answer = typeof password === 'string' ? password : await hop.scope.ask(() => password(accountOf(hop)));
    if (answer === undefined || answer === null) return;
    if (typeof answer !== 'string')
      throw new SshwireError('invalid-argument', 'password must give a string, or nothing');
    yield { name: 'password', reply: await session.tryPassword(answer) };
  }
}

async function* byQuestions({ session, hop, note }: Login): Attempts {
  const { keyboardInteractive } = hop.options;
  const { kbdInteractiveAuthentication, batchMode, numberOfPasswordPrompts } = hop.settings;
  if (!keyboardInteractive) return void note('keyboard-interactive', 'no keyboardInteractive was given');
  if (!kbdInteractiveAuthentication || batchMode)
    return void note(
      'keyboard-interactive',
      batchMode ? 'BatchMode forbids asking' : 'KbdInteractiveAuthentication is no',
    );
  for (let count = 0; count < numberOfPasswordPrompts; count++) {
    let reply = await session.tryQuestions();
    let rounds = 0;
    for (; reply.type === 'questions'; rounds++) {
      if (rounds === MAX_ROUNDS_OF_QUESTIONS)
        throw new SshwireError('limit-exceeded', `${nameOf(hop)} asks without end`);
      const prompts = reply.prompts.map(({ prompt, echo = false }) => ({ prompt: shown(prompt), echo }));
      const questions = {
        ...accountOf(hop),
        name: shown(reply.name),
        instructions: shown(reply.instructions),
        prompts,
      };
      const answers = await hop.scope.ask(() => keyboardInteractive(questions));
      if (
        !Array.isArray(answers) ||
        answers.length !== prompts.length ||
        answers.some((answer) => typeof answer !== 'string')
      )
        throw new SshwireError('invalid-argument', 'keyboardInteractive must give a string for each prompt');
      reply = await reply.answer(answers);
    }
    yield { name: 'keyboard-interactive', reply };
    // A server that asks nothing will not ask next time either.
    if (rounds === 0) return;
  }
}

function shown(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n');
}
