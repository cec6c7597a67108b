// The keys to try, in ssh's order.
import { isReadable, isSameIdentity } from '@sshwire/agent';
import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint, isSameKey, type Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { agentPathOf, openAgent } from './agent.js';
import { describeCause } from './causes.js';
import { answerOf, type Hop } from './hop.js';
import { readCertificate, readKeyFile } from './key-file.js';
import type { HostProof } from './session.js';

export interface Identity {
  readonly name: string;
  /** Nothing if only a passphrase will show it. */
  readonly key: KeyOrCertificate | undefined;
  /** It may ask for a passphrase. A certificate in a file has none of its own. */
  readonly signer: (() => Promise<Signer>) | undefined;
}

/** Notes why something did not log in. */
export type Note = (name: string, reason: string) => void;

export async function listIdentities(hop: Hop, proof: HostProof, note: Note): Promise<Identity[]> {
  const given = givenIdentities(hop);
  const certificates = hop.settings.certificateFile.flatMap((path) => certificateIn(path, note, true));
  const files = hop.settings.identityFile.flatMap((path) => identitiesIn(path, hop, note));
  const held = await agentIdentities(hop, proof, note);
  const listed = held.flatMap((identity) => {
    const file = files.find((candidate) => isSame(candidate, identity));
    return file ? { ...identity, name: `${file.name}, in the agent` } : [];
  });
  const ordered = [...given, ...certificates, ...listed, ...(hop.settings.identitiesOnly ? [] : held), ...files];
  return ordered
    .filter((identity, index) => !ordered.slice(0, index).some((earlier) => isSame(earlier, identity)))
    .map((identity) => ({ ...identity, signer: identity.signer ?? signerOf(identity, [...given, ...held, ...files]) }));
}

function isSame({ key: left }: Identity, { key: right }: Identity): boolean {
  return left !== undefined && right !== undefined && isSameIdentity(left, right);
}

/** Whatever holds a certificate's key signs for it. */
function signerOf({ key: certificate, name }: Identity, holders: readonly Identity[]): Identity['signer'] {
  const hasKey = ({ key }: Identity): boolean =>
    Boolean(key && certificate && isSameKey(plainKeyOf(key), plainKeyOf(certificate)));
  const signers = holders.filter(({ signer }) => signer);
  return (signers.find(hasKey) ?? signers.find((file) => !file.key && name === `${file.name}-cert.pub`))?.signer;
}

function givenIdentities({ options: { signers = [] } }: Hop): Identity[] {
  return signers.flatMap((signer, index) =>
    [...(signer.certificate ? [signer.certificate] : []), signer.publicKey].map((key) => ({
      name: `signers[${index}]${isCertificate(key) ? '.certificate' : ''}`,
      key,
      signer: async () => signer,
    })),
  );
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
  return [...carried, { name: path, key: file.key, signer: file.unlock }, ...beside];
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
    const agent = await answerOf(hop, openAgent(path, proof, hop), 'it');
    return (await answerOf(hop, agent.list({ signal: hop.scope.signal }), 'it')).flatMap(({ key }) => {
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
