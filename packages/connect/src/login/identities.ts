// The keys to try, in ssh's order.
import { isReadable, isSameIdentity } from '@sshwire/agent';
import { isCertificate, plainKeyOf } from '@sshwire/certs';
import { type Identity, identitiesOf, type Note } from '@sshwire/client/internal';
import { fingerprint, isSameKey } from '@sshwire/keys';
import type { HostProof } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { describeCause } from '../causes.js';
import { type Hop, promptly } from '../hop.js';
import { isShortRsa } from '../trust/host-key.js';
import { agentPathOf, openAgent } from './agent.js';
import { readCertificate, readKeyFile } from './key-file.js';

export async function listIdentities(hop: Hop, proof: HostProof, note: Note): Promise<Identity[]> {
  const given = identitiesOf(hop.options.signers ?? []);
  const certificates = hop.settings.certificateFile.flatMap((path) => certificateIn(path, note, true));
  const files = hop.settings.identityFile.flatMap((path) => identitiesIn(path, hop, note));
  const held = await agentIdentities(hop, proof, note);
  const listed = held.flatMap((identity) => {
    const file = files.find((candidate) => isSame(candidate, identity));
    return file ? { ...identity, name: `${file.name}, in the agent` } : [];
  });
  const isCertified = ({ key }: Identity): number => Number(key !== undefined && isCertificate(key));
  const others = hop.settings.identitiesOnly
    ? []
    : held.toSorted((left, right) => isCertified(right) - isCertified(left));
  const ordered = [...given, ...certificates, ...listed, ...others, ...files];
  return ordered
    .filter((identity, index) => !ordered.slice(0, index).some((earlier) => isSame(earlier, identity)))
    .filter(
      ({ name, key }) =>
        !(key && isShortRsa(plainKeyOf(key), hop.settings)) || void note(name, 'it is shorter than RequiredRSASize'),
    )
    .map((identity) => ({ ...identity, signer: identity.signer ?? signerOf(identity, [...given, ...held, ...files]) }));
}

function isSame({ key: left }: Identity, { key: right }: Identity): boolean {
  return left !== undefined && right !== undefined && isSameIdentity(left, right);
}

/** Whatever holds the key of a certificate, or of a public file, signs for it. */
function signerOf({ key: certificate, name }: Identity, holders: readonly Identity[]): Identity['signer'] {
  const hasKey = ({ key }: Identity): boolean =>
    Boolean(key && certificate && isSameKey(plainKeyOf(key), plainKeyOf(certificate)));
  const signers = holders.filter(({ signer }) => signer);
  return (
    signers.find(hasKey) ??
    signers.find((file) => !file.key && [`${file.name}-cert.pub`, `${file.name}.pub`].includes(name))
  )?.signer;
}

function identitiesIn(path: string, hop: Hop, note: Note): Identity[] {
  const file = attempt(() => readKeyFile(path, hop));
  const beside = hop.settings.certificateFile.length === 0 ? certificateIn(`${path}-cert.pub`, note, false) : [];
  if (file instanceof SshwireError) note(path, file.reason);
  else if (!file && hop.settings.origins.identityFile) note(path, 'there is no such file');
  if (!file || file instanceof SshwireError) return beside;
  const carried = file.certificate
    ? [{ name: `the certificate in ${path}`, key: file.certificate, signer: undefined }]
    : [];
  const own = { name: path, key: file.key, signer: file.signer, isAtHand: file.isAtHand };
  if (!file.beside) return [...carried, own, ...beside];
  // Where the .pub is the key's certificate, ssh offers only that, and so keeps to its restrictions.
  const isOwn = file.key !== undefined && isSameKey(plainKeyOf(file.beside), plainKeyOf(file.key));
  const shown = { name: `${path}.pub`, key: file.beside, signer: isOwn ? file.signer : undefined };
  return [...carried, shown, ...(isOwn ? [] : [own]), ...beside];
}

function certificateIn(path: string, note: Note, isExpected: boolean): Identity[] {
  const key = attempt(() => readCertificate(path));
  if (key instanceof SshwireError) note(path, key.reason);
  else if (key) return [{ name: path, key, signer: undefined }];
  else if (isExpected) note(path, 'there is no such file');
  return [];
}

async function agentIdentities(hop: Hop, proof: HostProof, note: Note): Promise<Identity[]> {
  const path = agentPathOf(hop.settings);
  if (path === undefined) return [];
  try {
    // Only signing may wait for a person without limit.
    const agent = await promptly(hop, openAgent(path, proof, hop), 'it');
    return (await promptly(hop, agent.list({ signal: hop.scope.signal }), 'it')).flatMap(({ key }) => {
      if (!isReadable(key)) return [];
      const name = `the agent's ${isCertificate(key) ? 'certificate' : 'key'} ${fingerprint(plainKeyOf(key))}`;
      return { name, key, signer: async () => agent.signerFor(key) };
    });
  } catch (error) {
    hop.scope.signal.throwIfAborted();
    note('the agent', describeCause(error));
    return [];
  }
}
