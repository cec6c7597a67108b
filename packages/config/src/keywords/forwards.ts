import { SshwireError } from '@sshwire/wire';
import type { Forward, ForwardEnd } from '../settings.js';
import { type Expander, type Keyword, MAX_ITEMS, tooMany, valuesOf } from './keyword.js';
import { portNumber } from './simple.js';

const FIELD = /(?:\[([^\]]*)\]|((?:\\.|[^:\\[])(?:\\.|[^:\\])*|))(?::|$)/sy;
const MAX_FIELDS = 4;
const MAX_PATH_LENGTH = 107;

/** Each line adds one. */
export function forwards(kind: 'local' | 'remote' | 'dynamic'): Keyword<readonly Forward[]> {
  return {
    fallback: [],
    read(line, variables) {
      const values = valuesOf(line, kind === 'dynamic' ? 1 : 2);
      const isProxy = values.length === 1;
      if (isProxy && kind === 'local') throw new SshwireError('malformed', 'the target of the forward is missing');
      return [parseForward(fieldsOf(variables(values.join(':'))), isProxy, kind === 'remote' ? 0 : 1)];
    },
    combine(earlier = [], later) {
      if (earlier.length >= MAX_ITEMS) throw tooMany();
      return later.every((added) =>
        earlier.some(({ listen, connect }) => isSameEnd(listen, added.listen) && isSameEnd(connect, added.connect)),
      )
        ? earlier
        : [...earlier, ...later];
    },
    expand: (list, expander) =>
      list.map(({ listen, connect }) => ({
        listen: expanded(listen, expander),
        connect: connect && expanded(connect, expander),
      })),
    print: (list) =>
      list.map(
        ({ listen, connect }) =>
          printEnd(listen) + (kind === 'dynamic' ? '' : ` ${connect ? printEnd(connect) : '[socks]:0'}`),
      ),
  };
}

/** The connecting end is the last field if that is a path, and else the last two. What is left listens. */
function parseForward(fields: readonly string[], isProxy: boolean, leastPort: number): Forward {
  const connecting = isProxy ? 0 : fields.at(-1)?.includes('/') ? 1 : 2;
  const listening = fields.length - connecting;
  if (listening < 1 || listening > 2) throw badForward();
  const connect = isProxy ? undefined : endOf(fields.slice(listening), 1);
  return { listen: endOf(fields.slice(0, listening), leastPort), connect };
}

function endOf([first = '', second]: readonly string[], leastPort: number): ForwardEnd {
  if (second !== undefined) return { host: first, port: portNumber(second, leastPort) };
  if (!first.includes('/')) return { host: undefined, port: portNumber(first, leastPort) };
  if (first.length > MAX_PATH_LENGTH) throw new SshwireError('malformed', "the socket's path is too long");
  return { path: first };
}

function fieldsOf(text: string): string[] {
  const fields: string[] = [];
  for (FIELD.lastIndex = 0; FIELD.lastIndex < text.length; ) {
    const match = FIELD.exec(text);
    if (!match || fields.length === MAX_FIELDS) throw badForward();
    fields.push(match[1] ?? match[2]?.replace(/\\(.)/gs, '$1') ?? '');
  }
  return fields;
}

function isSameEnd(left: ForwardEnd | undefined, right: ForwardEnd | undefined): boolean {
  if (!left || !right) return left === right;
  if ('path' in left) return 'path' in right && left.path === right.path;
  return 'port' in right && left.port === right.port && left.host === right.host;
}

function expanded(end: ForwardEnd, { tokens }: Expander): ForwardEnd {
  return 'path' in end ? { path: tokens(end.path) } : end;
}

function printEnd(end: ForwardEnd): string {
  if ('path' in end) return end.path;
  return end.host === undefined ? String(end.port) : `[${end.host}]:${end.port}`;
}

function badForward(): SshwireError {
  return new SshwireError('malformed', 'a forward is [address:]port or a path, and then host:port or a path');
}
