// The sshsig container, which is how ssh-keygen makes and checks bare signatures.
import { createHash } from 'node:crypto';
import { armour, bodyOf, bytesOf, str, u32 } from './bytes.js';
import { scratchFile } from './scratch.js';
import { tryRun } from './tools.js';

const header = bytesOf(str('file'), str(), str('sha512'));

export const signedDataOf = (message) => bytesOf('SSHSIG', header, str(createHash('sha512').update(message).digest()));

export const armourSignature = (keyBlob, signature) =>
  armour('SSH SIGNATURE', bytesOf('SSHSIG', u32(1), str(keyBlob), header, str(signature)));

export function signatureIn(armoured) {
  const body = Buffer.from(bodyOf(armoured));
  return new Uint8Array(body.subarray(14 + body.readUInt32BE(10) + header.length + 4));
}

export function sshKeygenAccepts(keyBlob, message, signature) {
  const file = scratchFile(armourSignature(keyBlob, signature));
  return tryRun('ssh-keygen', ['-Y', 'check-novalidate', '-n', 'file', '-s', file], { input: message }).status === 0;
}
