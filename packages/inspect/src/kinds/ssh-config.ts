import { listHosts, parseSshConfig } from '@sshwire/config';
import { decodeInput, type TextInput } from '@sshwire/text';
import type { Finding } from '../finding.js';

const SAMPLE_LENGTH = 65_536;
const TELLING_LINE =
  /^[ \t]*(?:Host(?:Name)?|Match|Include|IdentityFile|Proxy(?:Jump|Command)|ServerAliveInterval|AddKeysToAgent)[ \t=]/im;
const KEY = /^(?![ \t]*#).*(?:[ \t]AAAA|BEGIN |PuTTY-User)/m;

/** By its name or its keywords, provided that it holds no key and that most of its lines are sound. */
export function isSshConfig(input: TextInput, fileName = ''): boolean {
  const text = decodeInput(input.slice(0, SAMPLE_LENGTH));
  if (fileName.includes('sshd_config')) return false;
  if (KEY.test(text) || !(/(?:^|[/\\])(?:ssh_)?config$/.test(fileName) || TELLING_LINE.test(text))) return false;
  const { entries, problems } = parseSshConfig(text);
  return entries.length > 0 && problems.length * 2 <= entries.length + 1 && problems.length < entries.length;
}

export function inspectSshConfig(input: TextInput): Finding[] {
  const config = parseSshConfig(input);
  const includes = config.entries.flatMap(({ keyword, values }) => (keyword.toLowerCase() === 'include' ? values : []));
  return [
    { kind: 'ssh-config', format: 'ssh_config', hosts: listHosts(config), includes, warnings: [] },
    ...config.problems.map((problem) => ({ kind: 'error', ...problem }) as const),
  ];
}
