// From the words of a command line to those of a line of ssh_config.
import { parseSshConfig } from '@sshwire/config';

const NO_WORD_HAS_BLANKS =
  /^(?:\w+Forward|SendEnv|RekeyLimit|AddKeysToAgent|IPQoS|CanonicalDomains|\w+CNAMEs|ChannelTimeout|PermitRemoteOpen)$/i;
/** An item of these may hold a blank, so a word is split only if each part looks like an item. */
const ITEMS: readonly (readonly [keywords: RegExp, item: RegExp])[] = [
  [/^SetEnv$/i, /^\w+=/],
  [/^(?:\w+KnownHostsFile|RevokedHostKeys)$/i, /^(?:[/~%$]|[A-Z]:[/\\])/i],
];
const LISTS =
  /^(?:\w+(?:File|Forward|Env|Algorithms|KeyTypes|CNAMEs)|Include|RevokedHostKeys|CanonicalDomains|ChannelTimeout|PermitRemoteOpen|Ciphers|MACs|PreferredAuthentications|KbdInteractiveDevices|IgnoreUnknown)$/i;

export function isList(keyword: string): boolean {
  return LISTS.test(keyword);
}

/** People quote several values together, as ssh_config writes them. */
export function valuesOf(keyword: string, words: readonly string[]): readonly string[] {
  if (NO_WORD_HAS_BLANKS.test(keyword)) return words.flatMap((word) => word.trim().split(/\s+/));
  const [, item] = ITEMS.find(([keywords]) => keywords.test(keyword)) ?? [];
  if (!item) return words;
  return words.flatMap((word) => {
    const [entry] = /[\r\n]| #/.test(word) ? [] : parseSshConfig(`${keyword} ${word}`).entries;
    const parts = entry?.values ?? [];
    const isAsWritten = parts.length > 1 || /^(?:\w+=)?"[^"]*"$/.test(word);
    return isAsWritten && parts.length > 0 && parts.every((part) => item.test(part)) ? parts : word;
  });
}
