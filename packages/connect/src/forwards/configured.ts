// LocalForward, RemoteForward and DynamicForward.
import { lstatSync, unlinkSync } from 'node:fs';
import type { Address, Client } from '@sshwire/client';
import type { Forward, ForwardEnd, HostSettings } from '@sshwire/config';
import { SshwireError } from '@sshwire/wire';
import { Scope } from '@sshwire/wire/stream';
import { describeCause } from '../causes.js';
import { STALL_MILLISECONDS } from '../hop.js';
import type { ConnectOptions } from '../options.js';
import { asProxy, type Dial, fromHost, passingTo } from './forwards.js';
import { listenHere, listenThere } from './listeners.js';
import { pipeTo } from './pipes.js';

export async function startConfiguredForwards(
  client: Client,
  settings: HostSettings,
  { signal, onForwardFailure }: ConnectOptions,
): Promise<void> {
  async function startHere({ listen, connect }: Forward): Promise<unknown> {
    if ('path' in listen && settings.streamLocalBindUnlink) removeSocket(listen.path);
    const serve = connect ? passingTo(connect, fromHost(client)) : asProxy(fromHost(client));
    return listenHere(
      client,
      addressOf(listen, settings.gatewayPorts ? '' : 'localhost'),
      serve,
      settings.streamLocalBindMask,
    );
  }
  function startThere({ listen, connect }: Forward): Promise<unknown> {
    return listenThere(
      client,
      addressOf(listen, 'localhost'),
      connect ? passingTo(connect, pipeTo) : asProxy(permitted(settings)),
    );
  }
  const starts = [
    ...[...settings.localForward, ...settings.dynamicForward].map((forward) => () => startHere(forward)),
    ...settings.remoteForward.map((forward) => () => startThere(forward)),
  ];
  for (const start of starts) {
    const starting = start().catch((cause) => {
      const error =
        cause instanceof SshwireError
          ? cause
          : new SshwireError('unavailable', `a forward failed (${describeCause(cause)})`, { cause });
      if (settings.exitOnForwardFailure || error.code !== 'unavailable') throw error;
      onForwardFailure?.(error);
    });
    await new Scope().wait(starting, { signal, timeout: STALL_MILLISECONDS, what: 'a forward was not set up' });
  }
}

function addressOf(end: ForwardEnd, usualHost: string): Address {
  return 'path' in end ? end : { host: end.host ?? usualHost, port: end.port };
}

/** ssh would remove any file there. */
function removeSocket(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false })?.isSocket()) unlinkSync(path);
}

/** PermitRemoteOpen says where the host may connect through us. */
function permitted({ permitRemoteOpen }: HostSettings): Dial {
  return async (target) => {
    const isPermitted = (rule: string): boolean => {
      const [, bracketed, bare, port] = /^(?:\[(.*)\]|([^:/]*))[:/](.+)$/.exec(rule) ?? [];
      return (
        rule.toLowerCase() === 'any' ||
        ('port' in target &&
          ['*', target.host].includes(bracketed ?? bare) &&
          ['*', `${target.port}`].includes(port ?? ''))
      );
    };
    if (permitRemoteOpen.some(isPermitted)) return pipeTo(target);
    throw new SshwireError('permission-denied', 'PermitRemoteOpen does not list it');
  };
}
