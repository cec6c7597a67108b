// The methods of RFC 4252, in turn.
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import type { Conversation, Identity, LoginPlan, Note, Reply } from './plan.js';
import { tryIdentity } from './public-key.js';

interface Login {
  readonly conversation: Conversation;
  readonly plan: LoginPlan;
  readonly note: Note;
  /** Keys that could not sign, or have served already. */
  readonly spent: Set<Identity>;
  identities(): Promise<readonly Identity[]>;
}

/** A method makes one attempt each time that it is asked, until it has no more. */
type Attempts = AsyncGenerator<{ name: string; reply: Reply }, undefined>;

const MAX_ROUNDS = 100;
const MAX_STEPS = 16;
/** With more, a refusal of each could use up the server's patience before `none` is tried. */
const MAX_KEYS_BEFORE_NONE = 3;
const METHODS = new Map([
  ['publickey', byKeys],
  ['keyboard-interactive', byQuestions],
  ['password', byPassword],
]);

/** Resolves once the server has let the user in. A refusal is `login-refused`, and says what was tried and why each failed. */
export async function logIn(conversation: Conversation, plan: LoginPlan): Promise<void> {
  const notes = new Set<string>();
  const note: Note = (name, reason) => notes.add(`${name}: ${reason}`);
  let listed: Promise<readonly Identity[]> | undefined;
  async function identities(): Promise<readonly Identity[]> {
    listed ??= Promise.resolve(typeof plan.identities === 'string' ? [] : plan.identities(note));
    return listed;
  }
  try {
    await tryMethods({ conversation, plan, note, identities, spent: new Set() });
  } catch (error) {
    // Too many failures end the connection, so that error needs the list too.
    if (!(error instanceof SshwireError) || !['login-refused', 'closed'].includes(error.code)) throw error;
    const tried = notes.size > 0 ? `Tried ${[...notes].join('; ')}` : 'Nothing was tried';
    throw new SshwireError(error.code, `${error.reason}. ${tried}`, { cause: error.cause });
  }
}

async function tryMethods(login: Login): Promise<void> {
  const { conversation, plan, note } = login;
  const order = plan.order ?? [...METHODS.keys()];
  const start = (): Map<string, Attempts | undefined> =>
    new Map(order.map((name) => [name, METHODS.get(name)?.(login)]));
  let left = start();
  const isNoneDue = await opensWithKey(login);
  let reply: Reply = isNoneDue ? { type: 'failure', methods: [], isPartial: false } : await conversation.tryNone();
  for (let steps = 0; reply.type === 'failure'; ) {
    const methods: string[] = reply.methods.filter(Boolean);
    // As in ssh, a server that names no method is offered all. ssh2's own does so by default.
    const method = [...left.keys()].find((name) => methods.length === 0 || methods.includes(name));
    if (method === undefined) {
      if (isNoneDue && steps === 0 && (await conversation.tryNone()).type === 'success') return;
      const hint = methods.length > 0 ? `; it takes ${methods.join(', ').slice(0, 200)}` : '';
      throw new SshwireError('login-refused', `${plan.host} did not let ${plan.user} in${hint}`);
    }
    const attempt = (await left.get(method)?.next())?.value;
    if (!attempt) left.delete(method);
    else reply = attempt.reply;
    if (attempt?.reply.type !== 'failure') continue;
    note(attempt.name, attempt.reply.isPartial ? 'accepted, but not enough' : 'refused');
    if (!attempt.reply.isPartial) continue;
    if (++steps > MAX_STEPS)
      throw new SshwireError('limit-exceeded', `${plan.host} asks for more than ${MAX_STEPS} steps`);
    // What was refused for one step may do for the next.
    left = start();
  }
  if (reply.type !== 'success') throw new SshwireError('malformed', `${plan.host} sent a message out of turn`);
}

/** Where keys are the only way in, asking which methods there are would only cost a round trip. `none` is then tried last. */
async function opensWithKey({ conversation, plan, identities }: Login): Promise<boolean> {
  const hasOnlyKeys = typeof plan.password === 'string' && typeof plan.keyboardInteractive === 'string';
  if (!conversation.takesShortcuts || !hasOnlyKeys || plan.order?.includes('publickey') === false) return false;
  const all = await identities();
  // The algorithms that a user's RSA key may use are known only after the first request.
  return all.length <= MAX_KEYS_BEFORE_NONE && all[0]?.key?.type.startsWith('ssh-rsa') === false;
}

async function* byKeys({ conversation, plan, note, identities, spent }: Login): Attempts {
  if (typeof plan.identities === 'string') return void note('publickey', plan.identities);
  const { signal } = plan.scope;
  const all = await identities();
  if (all.length === 0) note('publickey', 'no key was found');
  for (const identity of all) {
    if (spent.has(identity)) continue;
    const reply = await tryIdentity(identity, conversation, plan).catch((error) => {
      note(identity.name, signal.aborted ? 'the connection ended' : (error?.reason ?? error?.message ?? error));
      signal.throwIfAborted();
    });
    // sshd refuses a key that has served for an earlier step, and counts that as a failure.
    if (!reply || (reply.type === 'failure' && reply.isPartial)) spent.add(identity);
    if (reply) yield { name: identity.name, reply };
  }
}

async function* byPassword({ conversation, plan: { password, tries, scope }, note }: Login): Attempts {
  if (typeof password === 'string') return void note('password', password);
  for (let count = 0; count < tries; count++) {
    const answer = await scope.ask(() => password(count));
    if (answer === undefined || answer === null) return;
    if (typeof answer !== 'string')
      throw new SshwireError('invalid-argument', 'password must give a string, or nothing');
    yield { name: 'password', reply: await conversation.tryPassword(answer) };
  }
}

async function* byQuestions({
  conversation,
  plan: { keyboardInteractive, tries, scope, host },
  note,
}: Login): Attempts {
  if (typeof keyboardInteractive === 'string') return void note('keyboard-interactive', keyboardInteractive);
  for (let count = 0; count < tries; count++) {
    let reply = await conversation.tryQuestions();
    let rounds = 0;
    for (; reply.type === 'questions'; rounds++) {
      if (rounds === MAX_ROUNDS) throw new SshwireError('limit-exceeded', `${host} asks without end`);
      const prompts = reply.prompts.map(({ prompt, echo }) => ({ prompt: shown(prompt), echo }));
      const questions = { name: shown(reply.name), instructions: shown(reply.instructions), prompts };
      // PAM ends with a round that says and asks nothing.
      const isEmpty = prompts.length === 0 && !questions.name && !questions.instructions;
      const answers = isEmpty ? [] : await scope.ask(() => keyboardInteractive(questions));
      reply = await reply.answer(prompts.length === 0 ? [] : requireAnswers(answers, prompts.length));
    }
    yield { name: 'keyboard-interactive', reply };
    // A server that asks nothing will not ask next time either.
    if (rounds === 0) return;
  }
}

function requireAnswers(answers: readonly string[], count: number): readonly string[] {
  if (Array.isArray(answers) && answers.length === count && answers.every((answer) => typeof answer === 'string'))
    return answers;
  throw new SshwireError('invalid-argument', 'keyboardInteractive must give a string for each prompt');
}

/** A server's text, with its line breaks and tabs but nothing else that a terminal would act on. Never fails. */
export function shown(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, printable);
}
