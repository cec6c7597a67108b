// The syntax of a Match line.
import { isNetworkList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { badValue } from './keywords/keyword.js';

const BARE = ['all', 'final', 'canonical'] as const;
const VALUED = [
  'host',
  'originalhost',
  'user',
  'localuser',
  'localnetwork',
  'version',
  'tagged',
  'command',
  'exec',
  'sessiontype',
] as const;

export interface Criterion {
  readonly name: (typeof BARE)[number] | (typeof VALUED)[number];
  readonly isNegated: boolean;
  readonly value: string;
}

export function parseCriteria(words: readonly string[]): Criterion[] {
  const criteria: Criterion[] = [];
  for (let index = 0; index < words.length && !words[index]?.startsWith('#'); index++) {
    const [word = '', sign, given = '', attached] = /^(!?)([^=]*)(?:=(.*))?$/s.exec(words[index] ?? '') ?? [];
    const name = [...BARE, ...VALUED].find((candidate) => candidate === given.toLowerCase());
    const isBare = BARE.some((bare) => bare === name);
    if (!name || (attached !== undefined && (isBare || name === 'sessiontype')))
      throw badValue(word, 'something that Match tests');
    const value = isBare ? '' : (attached ?? words[++index]);
    if (
      value === undefined ||
      value.startsWith('#') ||
      (value === '' && !isBare && name !== 'tagged' && name !== 'command')
    )
      throw new SshwireError('malformed', `${name} needs a value`);
    if (name === 'localnetwork' && !isNetworkList(value)) throw badValue(value, 'a list of networks');
    if (name === 'all' && (criteria.length > 1 || index < words.length - 1))
      throw new SshwireError('malformed', '"all" must come last, after at most one other test');
    criteria.push({ name, isNegated: sign === '!', value });
  }
  if (criteria.length === 0) throw new SshwireError('malformed', 'there is nothing to test');
  return criteria;
}
