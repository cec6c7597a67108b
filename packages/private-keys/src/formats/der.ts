// A private key in DER, under whichever label it came.
import { ALGORITHM_OIDS } from '@sshwire/crypto';
import { readEnvelope } from '@sshwire/text';
import { decode, encode, rest, SshwireError, struct } from '@sshwire/wire';
import { bitString, element, objectIdentifier, octetString, optional, sequence, smallInteger } from '@sshwire/wire/der';
import { attempt } from '@sshwire/wire/support';
import { PrivateKey } from '../private-key.js';
import { SECRET_TYPES } from '../secret-types.js';
import { wiping } from './key-file.js';
import { keyOfInfo, PKCS8_LABEL, readPkcs8 } from './pkcs8.js';

/** SEC 1 with a named curve. Erlang has written EdDSA keys so. */
const namedCurveKey = sequence(
  struct({
    version: smallInteger,
    seed: octetString(rest),
    oid: element(0xa0, objectIdentifier),
    publicKey: optional(element(0xa1, bitString(rest))),
  }),
);

export function isDerLabel(label: string): boolean {
  return label === PKCS8_LABEL || SECRET_TYPES.some(({ pem }) => pem?.label === label);
}

/** An encrypted block shows only now what it holds. `claimed` is for DER that is too damaged to tell. */
export function readDer(der: Uint8Array, claimed: string): PrivateKey {
  const found = attempt(() => readEnvelope(der, ['private-key']).envelope);
  const label = 'label' in found && isDerLabel(found.label) ? found.label : claimed;
  const layout = SECRET_TYPES.find(({ pem }) => pem?.label === label)?.pem;
  if (!layout) return readPkcs8(der);
  const edwards = attempt(() => decode(namedCurveKey, der));
  if (edwards instanceof SshwireError || ![ALGORITHM_OIDS.Ed25519, ALGORITHM_OIDS.Ed448].includes(edwards.oid))
    return new PrivateKey(decode(layout.codec, der));
  const { oid, publicKey, seed } = edwards;
  return wiping(encode(octetString(rest), seed), (key) =>
    keyOfInfo({ oid, parameters: new Uint8Array(), key, publicKey }),
  );
}
