// A README's `js` samples are one program, which needs a server. Each arrow says what it prints.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { fixture } from '#test/fixtures';
import { PACKAGES } from '#test/packages';
import { scratchFile } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, repository, run } from '#test/tools';

describeWith(['sshd', 'ssh'], 'against sshd', () => {
  const sshd = useSshd({ lines: ['Subsystem sftp internal-sftp'] });

  it.each(['transport', 'client', 'connect', 'sftp'])(
    'the samples of @sshwire/%s print what their arrows say',
    (name) => {
      const page = readFileSync(join(repository, 'packages', name, 'README.md'), 'utf8');
      const code = [...page.matchAll(/^```js\n([\s\S]*?)^```/gm)].map(([, block]) => block).join('');
      const folder = dirname(scratchFile(fixture('ed25519'), 'id_ed25519'));
      mkdirSync(join(folder, 'node_modules/@sshwire'), { recursive: true });
      for (const entry of PACKAGES) symlinkSync(entry.folder, join(folder, 'node_modules/@sshwire', entry.name));
      writeFileSync(join(folder, 'known_hosts'), `[127.0.0.1]:${sshd.port} ${fixture('p256.pub')}`);
      const lines = [
        'HostName 127.0.0.1',
        `Port ${sshd.port}`,
        'IdentityFile id_ed25519',
        'UserKnownHostsFile known_hosts',
      ];
      writeFileSync(join(folder, 'config'), lines.join('\n'));
      sshd.trust({ keys: fixture('ed25519.pub') });
      const program = code
        .replace("['example.com', 22]", `['127.0.0.1', ${sshd.port}]`)
        .replace("'deploy'", JSON.stringify(user))
        .replace("connect('prod', {", "$& configFile: 'config',");
      const input = `${program}\n${code.includes('const client') ? 'await client.close();' : ''}`;
      const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`);
      expect(promised).not.toEqual([]);
      expect(run(process.execPath, ['--input-type=module'], { cwd: folder, input })).toBe(promised.join(''));
    },
  );
});
