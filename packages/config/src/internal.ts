// For @sshwire/connect.
import type { ResolveContext } from './resolve/context.js';
import { ALL_TOKENS, expanderFor } from './resolve/expander.js';
import type { HostSettings } from './settings.js';
import { splitWords } from './syntax.js';

/**
 * The program and arguments of KnownHostsCommand. As in ssh, they are split before their tokens are replaced, so a host's name
 * stays one word. A wrong token is `malformed`.
 *
 * @param own The values of `%f`, `%H`, `%I`, `%K` and `%t`.
 */
export function knownHostsCommandOf(
  settings: HostSettings,
  context: ResolveContext,
  own: Readonly<Record<string, string>>,
): string[] {
  const { host, hostName, port, user, hostKeyAlias: alias = host, proxyJump, knownHostsCommand = '' } = settings;
  const facts = { host, hostName, port, user, alias, jumpHost: proxyJump.at(-1)?.host ?? '', own };
  const { text } = expanderFor(facts, context, ALL_TOKENS + Object.keys(own).join(''));
  return splitWords(knownHostsCommand).values.map((word, index) => (index === 0 ? word : text(word)));
}
