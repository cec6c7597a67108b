// Signing with a FIDO security key, through OpenSSH's ssh-sk-helper.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import type { KeyOrCertificate } from '@sshwire/certs';
import { publicKeyCodec, type Signature, type Signer, signatureCodec } from '@sshwire/keys';
import { type PrivateKey, privateKeyCodec } from '@sshwire/private-keys';
import {
  binary,
  byte,
  decode,
  encode,
  prefixed,
  Reader,
  rest,
  SshwireError,
  sshText,
  struct,
  uint32,
} from '@sshwire/wire';
import type { Hop } from '../hop.js';
import { runProgram } from '../run-program.js';

const [VERSION, SIGN, QUIET] = [5, 1, 0];
const NEEDS_TOUCH = 1;
/** The helper's error numbers. */
const [WRONG_PIN, NO_DEVICE] = [43, 60];
const HELPER = process.platform === 'win32' ? 'ssh-sk-helper.exe' : 'ssh-sk-helper';
/** Where systems keep it, from the folder that holds ssh. */
const HELPER_FOLDERS = [
  '.',
  '../libexec',
  '../lib/openssh',
  '../libexec/openssh',
  '../lib/ssh',
  '../libexec/ssh',
  '../lib/misc',
];

const heading = { version: byte, type: uint32 };
const requestCodec = prefixed(
  struct({
    ...heading,
    logsToStderr: byte,
    logLevel: uint32,
    key: binary,
    provider: sshText,
    data: binary,
    algorithm: sshText,
    quirks: uint32,
    pin: sshText,
  }),
);
const replyCodec = prefixed(struct({ ...heading, body: rest }));

export function isSecurityKey({ type }: KeyOrCertificate): boolean {
  return type.startsWith('sk-');
}

/** `handle` is what the identity file holds in place of a private key. */
export function securityKeySigner(handle: PrivateKey, file: string, hop: Hop): Signer {
  const { options, settings, scope } = hop;
  const { onTouch, askPin } = options;
  const [helper, provider] = [findHelper(), providerOf(hop)];
  const key = encode(privateKeyCodec, handle.with({ certificate: undefined }));
  scope.defer(() => key.fill(0));
  const flags = key[encode(publicKeyCodec, handle.publicKey).length] ?? 0;

  /** The signature, or the helper's error number. */
  async function ask(data: Uint8Array, pin: string): Promise<Signature | number> {
    if (flags & NEEDS_TOUCH) await scope.ask(() => onTouch?.(file));
    const input = encode(requestCodec, {
      version: VERSION,
      type: SIGN,
      logsToStderr: 1,
      logLevel: QUIET,
      key,
      provider,
      data,
      algorithm: '',
      quirks: 0,
      pin,
    });
    const output = await runProgram([helper], { name: HELPER, signal: scope.signal, input }).finally(() =>
      input.fill(0),
    );
    const { type, body } = decode(replyCodec, output);
    return type === SIGN ? decode(prefixed(signatureCodec), body) : new Reader(body).readUint32();
  }

  return {
    publicKey: handle.publicKey,
    async sign(data) {
      let answer = await ask(data, '');
      if (answer === WRONG_PIN) {
        const pin = settings.batchMode ? undefined : await scope.ask(() => askPin?.(file));
        if (!pin)
          throw new SshwireError(
            'passphrase-required',
            `the security key needs its PIN, ${settings.batchMode ? 'and BatchMode forbids asking' : 'and askPin gave none'}`,
          );
        answer = await ask(data, pin);
      }
      if (typeof answer !== 'number') return answer;
      if (answer === WRONG_PIN) throw new SshwireError('wrong-passphrase', "the security key's PIN is wrong");
      throw new SshwireError(
        'unavailable',
        answer === NO_DEVICE
          ? 'the security key is not plugged in'
          : `the security key did not sign (${HELPER} gave error ${answer})`,
      );
    },
  };
}

/** A provider is a library that the helper loads and runs. */
function providerOf({ settings: { securityKeyProvider: named = 'internal' }, options }: Hop): string {
  const provider = (named.startsWith('$') ? process.env[named.slice(1)] : named) ?? '';
  if (provider === '' || provider === 'none')
    throw new SshwireError('unavailable', `SecurityKeyProvider ${named} names no provider`);
  if (provider === 'internal' || options.allowCommands) return provider;
  throw new SshwireError('unsupported', 'SecurityKeyProvider is loaded only with allowCommands');
}

function findHelper(): string {
  const programs = (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, HELPER.replace('-sk-helper', '')));
  const folders = programs.filter((path) => existsSync(path)).map((path) => dirname(realpathSync(path)));
  const candidates = folders.flatMap((folder) => HELPER_FOLDERS.map((relative) => join(folder, relative, HELPER)));
  const path = process.env.SSH_SK_HELPER || candidates.find((each) => existsSync(each));
  if (path) return path;
  throw new SshwireError(
    'unavailable',
    `a security key needs OpenSSH's ${HELPER}; install OpenSSH, or set SSH_SK_HELPER`,
  );
}
