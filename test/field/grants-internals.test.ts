// The code behind `authorized-keys add`, in this process, so that thousands of cases are quick.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { formatAuthorizedKey, parseAuthorizedKeys } from '@sshwire/trust';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { verdictOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchPath } from '#test/scratch';
import { linesToAdd } from '../../apps/cli/src/commands/authorized-keys/new-lines.js';

const bare = (name) => fixture(name).split(' ', 2).join(' ');
const ed25519 = (seed) =>
  formatPublicKey({ type: 'ssh-ed25519', point: createHash('sha256').update(String(seed)).digest() });
const OPTIONS = [
  ...['restrict', 'no-pty', 'NO-PTY', 'no-agent-forwarding', 'no-X11-forwarding', 'cert-authority', 'verify-required'],
  ...[
    'command="/bin/backup"',
    'command="rsync --server -e.Ls . /srv # nightly run"',
    'Command="echo \\"hi there\\" done:"',
  ],
  ...[
    'From="10.0.0.0/8,*.example.com"',
    'tunnel="3"',
    'environment="A="',
    'permitopen="db:5432"',
    'expiry-time="20990101"',
  ],
];
const COMMENTS = [
  '',
  'root',
  'work',
  'web01',
  'MacBook1',
  'alice@example.com',
  'John Smith',
  'deploy-key',
  'my old laptop',
  '2024',
];

/** Names that look like base64. Only the commands that grant promise not to join them. */
const ODD_COMMENTS = ['Pi4b', 'K8sAdmin', 'xY7z me@pi'];

const lineWith = (comments) =>
  fc.record({
    options: fc.oneof(
      fc.constant([]),
      fc.uniqueArray(fc.constantFrom(...OPTIONS), { maxLength: 4, selector: (text) => text.slice(0, 7).toLowerCase() }),
    ),
    key: fc.oneof({ weight: 3, arbitrary: fc.nat().map(ed25519) }, fc.constantFrom('rsa.pub', 'p256.pub').map(bare)),
    comment: fc.constantFrom(...comments),
  });
const line = lineWith(COMMENTS);
const lines = fc.array(lineWith([...COMMENTS, ...ODD_COMMENTS]), { minLength: 1, maxLength: 3 });
const textOf = (each) =>
  `${each.map(({ options, key, comment }) => `${options.join()} ${key} ${comment}`.trim()).join('\n')}\n`;

const width = fc.oneof(fc.constantFrom(64, 72, 76, 80), fc.integer({ min: 20, max: 120 }));
const folding = fc.oneof(
  fc.constant((text) => text),
  width.map((columns) => (text) => text.replace(new RegExp(`.{${columns}}(?=.)`, 'g'), '$&\n')),
  // As fold -s does.
  width.map(
    (columns) => (text) =>
      text.replace(new RegExp(`.{1,${columns}}$|(.{1,${columns - 1}} |.{${columns}})`, 'gm'), (all, piece) =>
        piece ? `${piece}\n` : all,
      ),
  ),
  // As fmt does, which joins lines too.
  fc
    .integer({ min: 20, max: 250 })
    .map((columns) => (text) => text.replaceAll('\n', ' ').replace(new RegExp(`(.{1,${columns}}|\\S+) `, 'g'), '$1\n')),
  fc.constant((text) => text.replace(/\n(.*?) (?=ssh-|ecdsa-)/g, ' $1\n')),
  fc.constant((text) => text.replace(/ (?=ssh-|ecdsa-)/g, '\n')),
  fc.constant((text) => text.replace(/^(?=.)/gm, '- ').replace(/(?<!-) (?=ssh-|ecdsa-)/g, '\n  ')),
  fc.nat().map((at) => (text) => `${text.slice(0, at % text.length)}\n${text.slice(at % text.length)}`),
);
const quoting = fc.constantFrom(
  (text) => text,
  (text) => text.replace(/^(?=.)/gm, '> '),
  (text) => JSON.stringify({ keys: text }),
  (text) => JSON.stringify(text.trim().split('\n')),
  (text) => `keys: |\n${text.replace(/^(?=.)/gm, '  ')}`,
  (text) => `'${text.trim()}'\n`,
  (text) => text.replace(/"([^"]*)"/g, '“$1”'),
  (text) => `Hello,\n\nplease add these.\n\n${text}\nThanks\n`,
  encodeURIComponent,
);
/** Characters lost from the end of the first key. */
const cut = fc.oneof(
  { weight: 2, arbitrary: fc.constant(0) },
  fc.constantFrom(4, 5, 8),
  fc.integer({ min: 1, max: 30 }),
);

const grants = (entries) => entries.map(({ key, options }) => formatAuthorizedKey({ key, options, comment: '' }));
const damaged = ([first, ...others], lost, fold, quote) =>
  quote(fold(textOf([{ ...first, key: first.key.slice(0, first.key.length - lost) }, ...others])));

it('folding, quoting and a cut give the same keys with the same options, or a refusal that names the cause', async () => {
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const file = scratchPath();
  let repaired = 0;
  await fc.assert(
    fc.asyncProperty(lines, cut, folding, quoting, async (meant, lost, fold, quote) => {
      const text = damaged(meant, lost, fold, quote);
      writeFileSync(file, text);
      const added = await linesToAdd(file, undefined).catch((error) => error);
      if (!Array.isArray(added))
        return void expect(added.cause.code, text).toMatch(/malformed|truncated|wrong-kind|trailing-data/);
      expect(grants(added), text).toEqual(grants(parseAuthorizedKeys(textOf(meant)).entries));
      if (text !== textOf(meant)) repaired++;
    }),
    { numRuns: Number(process.env.SSHWIRE_RUNS ?? 5000) },
  );
  expect(repaired).toBeGreaterThan(300);
});

it('parsePublicKey never gives another key, or one that had options', () => {
  fc.assert(
    fc.property(line, cut, folding, quoting, (meant, lost, fold, quote) => {
      const text = damaged([meant], lost, fold, quote);
      if (verdictOf(() => parsePublicKey(text)) !== 'accepted') return;
      expect([meant.options, formatPublicKey({ ...parsePublicKey(text), comment: '' })], text).toEqual([[], meant.key]);
    }),
    { numRuns: Number(process.env.SSHWIRE_RUNS ?? 5000) },
  );
});
