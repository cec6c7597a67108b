import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fixturePath } from '#test/fixtures';
import { binary, CONSUMER_TSCONFIG, PACKAGES } from '#test/packages';
import { scratchPath } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, repository, run, sshwire, tryRun } from '#test/tools';

const pages = [
  'README.md',
  'SECURITY.md',
  'apps/cli/README.md',
  'apps/inspector/README.md',
  'examples/README.md',
  ...readdirSync(join(repository, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
  ...PACKAGES.map(({ name }) => `packages/${name}/README.md`),
].map((page) => ({ page, text: readFileSync(join(repository, page), 'utf8') }));

const blocksOf = (language) =>
  pages.flatMap(({ page, text }) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([\\s\\S]*?)^\`\`\``, 'gm'))].map(([, code]) => ({
      page,
      code,
    })),
  );

describe('the TypeScript samples', () => {
  const samples = blocksOf('ts').map((sample, index) => ({ ...sample, name: `sample${index}` }));
  const folder = dirname(scratchPath());

  beforeAll(() => {
    cpSync(join(repository, 'examples/samples'), folder, { recursive: true });
    mkdirSync(join(folder, 'node_modules/@sshwire'), { recursive: true });
    for (const entry of PACKAGES) symlinkSync(entry.folder, join(folder, 'node_modules/@sshwire', entry.name));
    mkdirSync(join(folder, 'node_modules/@types'));
    for (const name of [
      'node_modules/@types/node',
      ...['ssh2', '@types/ssh2', 'isomorphic-git'].map((each) => `examples/node_modules/${each}`),
    ])
      symlinkSync(join(repository, name), join(folder, name.replace('examples/', '')));
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    writeFileSync(join(folder, 'tsconfig.json'), CONSUMER_TSCONFIG);
    for (const { name, code } of samples) writeFileSync(join(folder, `${name}.ts`), code);
    expect(tryRun(binary('tsc'), [], { cwd: folder })).toMatchObject({ status: 0, stdout: '' });
  });

  it.each(samples)('$name in $page prints what its arrows say', ({ name, code }) => {
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`);
    expect(run(process.execPath, [`${name}.js`], { cwd: folder })).toBe(promised.join(''));
  });

  describeWith(['sshd', 'ssh'], 'the CA recipe', () => {
    const sshd = useSshd();

    it('issues what sshd accepts', () => {
      const { name } = samples.find(({ code }) => code.includes('lineForServers'));
      const program = readFileSync(join(folder, `${name}.js`), 'utf8')
        .replace("'id_ed25519.pub'", JSON.stringify(fixturePath('ed25519.pub')))
        .replace("['alice']", JSON.stringify([user]));
      const input = `${program}\nconsole.log(JSON.stringify([lineForServers, lineForAlice]));`;
      const output = run(process.execPath, ['--input-type=module'], { cwd: folder, input });
      const [authorities, certificate] = JSON.parse(output.trim().split('\n').at(-1));
      sshd.trust({ authorities });
      expect(sshd.logIn({ key: 'ed25519', certificate }).stdout).toBe('asked\n');
    });
  });
});

it.each(blocksOf('console'))('the output shown in $page is real', ({ code }) => {
  const [, args, output] = /^\$ (?:npm start --|sshwire) (.*)\n([\s\S]*)$/.exec(code);
  expect(sshwire(args.split(' '), { cwd: repository }).stdout).toBe(output);
});

it.each(pages)('the links in $page lead somewhere', ({ page, text }) => {
  const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(repository, dirname(page), target)))).toEqual([]);
});

it('every error code is explained', () => {
  const codes = readFileSync(join(repository, 'packages/wire/src/error.ts'), 'utf8').match(/(?<=\| ')[a-z-]+/g);
  const { text } = pages.find(({ page }) => page === 'docs/errors-and-limits.md');
  expect(codes.filter((code) => !text.includes(`| \`${code}\` `))).toEqual([]);
});
