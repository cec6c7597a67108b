import { AgentClient, readFrames } from '@sshwire/agent';
import { connect } from '@sshwire/agent/node';
import { isSignedByItsAuthority, issueCertificate, parseCertificate } from '@sshwire/certs';
import { isValidSignature } from '@sshwire/keys';
import { describe, expect, it } from 'vitest';
import { clientOf, startOpenSshAgent } from '#test/agents';
import { bytesOf, str, u32 } from '#test/bytes';
import { fixture, KEY_NAMES } from '#test/fixtures';
import { issue, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchPath } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const data = bytesOf('data');

describeWith(['ssh-agent', 'ssh-add'], 'with a real ssh-agent', () => {
  it.each(KEY_NAMES)('adds, lists, signs with and removes %s and its certificate', async (name) => {
    const agent = await startOpenSshAgent();
    const client = await clientOf(agent);
    await client.add(privateKeyOf(name));
    await client.add(privateKeyOf(name).with({ certificate: parseCertificate(fixture(`${name}-cert.pub`)) }));
    expect(run('ssh-add', ['-L'], agent)).toBe(fixture(`${name}.pub`) + fixture(`${name}-cert.pub`));
    const identities = await client.list();
    const signatures = await Promise.all(identities.map((identity) => client.sign(identity, data)));
    expect(signatures.map((signature) => isValidSignature(publicKeyOf(name), data, signature))).toEqual([true, true]);
    await client.remove(identities[0]);
    expect(await client.list()).toEqual([identities[1]]);
  });

  it('asks for each RSA algorithm, and serves as a CA', async () => {
    const client = await clientOf(await startOpenSshAgent());
    await client.add(privateKeyOf('rsa'));
    const signer = client.signerFor(publicKeyOf('rsa'));
    const signatures = await Promise.all(
      [undefined, 'rsa-sha2-256', 'ssh-rsa'].map((algorithm) => signer.sign(data, { algorithm })),
    );
    expect(signatures.map(({ algorithm }) => algorithm)).toEqual(['rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa']);
    expect(isSignedByItsAuthority(await issueCertificate(signer, await issue()))).toBe(true);
  });

  it('locks, unlocks, constrains and is refused', async () => {
    const client = await clientOf(await startOpenSshAgent());
    await client.add(privateKeyOf('p256'), { comment: 'mine', constraints: [{ type: 'lifetime', seconds: 600 }] });
    await client.queryExtensions();
    await client.lock('secret');
    expect(await client.list()).toEqual([]);
    await expect(client.unlock('wrong')).rejects.toMatchObject({ code: 'agent-refused' });
    await client.unlock('secret');
    expect(await client.list()).toMatchObject([{ comment: 'mine' }]);
    await client.removeAll();
    await expect(client.sign(publicKeyOf('p256'), data)).rejects.toMatchObject({ code: 'agent-refused' });
    await expect(client.add(privateKeyOf('p256'), { lifetime: 5 })).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});

describe('with an agent that misbehaves', () => {
  function scripted() {
    const [requests, replies] = [new TransformStream(), new TransformStream()];
    const [frames, writer] = [readFrames(requests.readable), replies.writable.getWriter()];
    return {
      client: new AgentClient({ readable: replies.readable, writable: requests.writable }),
      async answer(...messages) {
        await frames.next();
        for (const message of messages) await writer.write(str(message));
      },
      hangUp: () => writer.close(),
    };
  }
  const [SUCCESS, FAILURE, NO_KEYS] = [[6], [5], bytesOf([12], u32(0))];
  const outcomeOf = (call) =>
    call.then(
      () => 'done',
      (error) => error.code,
    );

  it.each([
    ['timeout', () => ({ timeout: 5 })],
    ['aborted', () => ({ signal: AbortSignal.timeout(5) })],
  ])('after a call is %s, its late reply does not answer the next', async (code, options) => {
    const { client, answer } = scripted();
    expect(await outcomeOf(client.removeAll(options()))).toBe(code);
    const next = outcomeOf(client.unlock('wrong'));
    await answer(SUCCESS);
    await answer(FAILURE);
    expect(await next).toBe('agent-refused');
  });

  it("OpenSSH 10.3's stray success after a query answers nothing", async () => {
    const { client, answer } = scripted();
    const calls = Promise.all([client.queryExtensions(), outcomeOf(client.unlock('wrong'))]);
    await answer(bytesOf([29], str('query'), str('a')), SUCCESS);
    await answer(NO_KEYS);
    await answer(FAILURE);
    expect(await calls).toEqual([['a'], 'agent-refused']);
  });

  it('a closed connection rejects every pending call, and later ones', async () => {
    const { client, hangUp } = scripted();
    const pending = [client.list(), client.list()].map(outcomeOf);
    await hangUp();
    expect([...(await Promise.all(pending)), await outcomeOf(client.list())]).toEqual(['closed', 'closed', 'closed']);
  });

  it.each([
    ['SHA-1 in place of SHA-512', bytesOf([14], str(str('ssh-rsa'), str([1]))), 'bad-signature'],
    ['another kind of reply', NO_KEYS, 'malformed'],
    ['a cut reply', [14, 0], 'truncated'],
  ])('refuses %s', async (_, reply, code) => {
    const { client, answer } = scripted();
    const call = outcomeOf(client.sign(publicKeyOf('rsa'), data));
    await answer(reply);
    expect(await call).toBe(code);
  });
});

it('says why it cannot connect', async () => {
  await expect(connect()).rejects.toThrow(/SSH_AUTH_SOCK is not set/);
  await expect(connect(scratchPath())).rejects.toMatchObject({ code: 'closed' });
  await expect(connect(scratchPath('x'.repeat(120)))).rejects.toMatchObject({ code: 'limit-exceeded' });
});
