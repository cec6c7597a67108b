import { decodeBase64 } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { expect, it } from 'vitest';

// Short and long texts take different ways on Node.
it.each(['', 'QUJD'.repeat(30)])('takes just the base64 that Node would write, after %j', (start) => {
  const characters = [...'AQE/+=-_*\0\xc1\u0141'];
  const groups = [0, 1, 2].reduce(
    (texts) => texts.flatMap((text) => characters.map((next) => text + next)),
    characters,
  );
  const wrong = groups
    .flatMap((group) => [start + group, `${group}${start}QQ==`])
    .filter((text) => {
      const [ours, theirs] = [attempt(() => decodeBase64(text)), Buffer.from(text, 'base64')];
      return theirs.toString('base64') === text
        ? ours instanceof SshwireError || !theirs.equals(ours)
        : !(ours instanceof SshwireError);
    });
  expect(wrong).toEqual([]);
});
