import { chmodSync, readFileSync } from 'node:fs';
import { MemoryAgent } from '@sshwire/agent';
import { confirmWithAskpass } from '@sshwire/agent/node';
import { keyOrCertificateCodec } from '@sshwire/certs';
import { encode } from '@sshwire/wire';
import { expect, it } from 'vitest';
import { clientOf, serveHere, startOpenSshAgent } from '#test/agents';
import { bytesOf, str } from '#test/bytes';
import { issue, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { describeWith } from '#test/tools';

const key = privateKeyOf('ed25519');
const blob = (value) => str(encode(keyOrCertificateCodec, value));
const host = (name, hostKey = publicKeyOf(name)) => ({ signer: privateKeyOf(name), hostKey });
const certified = async (principal) =>
  host('p521', await issue({ publicKey: publicKeyOf('p521'), role: 'host', principals: [principal] }));

const HOSTS = {
  jump: host('p256'),
  inner: host('p384'),
  other: host('rsa'),
  web: await certified('web'),
  impostor: await certified('mail'),
  forger: { ...host('p384'), hostKey: publicKeyOf('p256') },
};

const hop = (name, hostKey, user = '', isAuthority = false) => ({
  user,
  host: name,
  keys: hostKey ? [{ key: hostKey, isAuthority }] : [],
});
const destinations = [
  { from: hop(''), to: hop('jump', publicKeyOf('p256')) },
  { from: hop('jump', publicKeyOf('p256')), to: hop('inner', publicKeyOf('p384'), 'git*') },
  { from: hop(''), to: hop('web', publicKeyOf('ca'), '', true) },
];

/** A path such as `>jump inner` forwards the agent to jump, then logs in to inner. */
async function outcome(agent, path, { user = 'git', isBound = true, sessionId, boundTo, data }) {
  const client = await clientOf(agent);
  const steps = path
    .split(' ')
    .filter(Boolean)
    .map((step) => ({
      ...HOSTS[step.replace('>', '')],
      sessionId: bytesOf(step.replace('>', '')),
      isForwarding: step.startsWith('>'),
    }));
  const bound = [];
  for (const step of steps)
    bound.push(
      await client.bindSession({ ...step, signature: await step.signer.sign(step.sessionId) }).then(
        () => true,
        () => false,
      ),
    );
  const last = steps.at(-1) ?? { ...HOSTS.jump, sessionId: [] };
  const method = isBound ? 'publickey-hostbound-v00@openssh.com' : 'publickey';
  const login = bytesOf(
    str(sessionId ?? last.sessionId),
    [50],
    str(user),
    str('ssh-connection'),
    str(method),
    [1],
    str(key.type),
    blob(key.publicKey),
    isBound ? blob(boundTo ?? last.hostKey) : [],
  );
  return {
    bound,
    lists: (await client.list()).length === 1,
    signs: await client.sign(key.publicKey, data ?? login).then(
      () => true,
      () => false,
    ),
  };
}

describeWith(['ssh-agent'], 'destination constraints give the verdicts of a real ssh-agent', () => {
  it.each([
    ['', {}, true, false],
    ['jump', {}, true, true],
    ['jump', { isBound: false }, true, true],
    ['jump', { data: bytesOf('x') }, true, false],
    ['jump', { sessionId: 'another' }, true, false],
    ['jump', { boundTo: HOSTS.other.hostKey }, true, false],
    ['other', {}, false, false],
    ['inner', {}, false, false],
    ['>jump', {}, true, false],
    ['>jump >jump inner', {}, true, true],
    ['>jump inner', { user: 'root' }, true, false],
    ['>jump inner', { isBound: false }, true, false],
    ['>jump other', {}, false, false],
    ['>jump >inner', {}, false, false],
    ['>other inner', {}, false, false],
    ['jump inner', {}, true, false],
    ['web', {}, true, true],
    ['>web', {}, false, false],
    ['impostor', {}, false, false],
    ['forger', {}, false, false],
  ])('%#: through "%s"', async (path, login, lists, signs) => {
    const outcomes = [];
    for (const agent of [await startOpenSshAgent(), await serveHere()]) {
      await (await clientOf(agent)).add(key, { constraints: [{ type: 'restrict-destination', destinations }] });
      outcomes.push(await outcome(agent, path, login));
    }
    const [theirs, ours] = outcomes;
    expect(ours).toMatchObject({ lists, signs });
    // OpenSSH hides the key after a failed binding only since 9.6.
    expect(ours).toEqual(path === 'forger' ? { ...theirs, lists: false } : theirs);
  });
});

describeWith(['ssh-agent'], 'a key with destinations that needs confirming', () => {
  it('is asked about in the words of ssh-agent, which name the user', async () => {
    const askpass = scratchFile('#!/bin/sh\necho "$1" >> "$0.asked"\n');
    chmodSync(askpass, 0o700);
    const theirs = await startOpenSshAgent({ SSH_ASKPASS: askpass, SSH_ASKPASS_REQUIRE: 'force' });
    const ours = await serveHere(new MemoryAgent({ confirm: confirmWithAskpass(askpass) }));
    for (const agent of [theirs, ours]) {
      const constraints = [{ type: 'confirm' }, { type: 'restrict-destination', destinations }];
      await (await clientOf(agent)).add(key, { constraints });
      expect(await outcome(agent, 'jump', { user: 'deploy' })).toMatchObject({ signs: true });
    }
    const [first, second] = readFileSync(`${askpass}.asked`, 'utf8').split(/(?=Allow use)/);
    expect([second, second.includes('for user "deploy"')]).toEqual([first, true]);
  });
});
