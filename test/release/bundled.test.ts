import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { binary } from '#test/packages';
import { scratchPath } from '#test/scratch';
import { repository, tryRun } from '#test/tools';
import { PUBLISHED, tarballOf } from './consumer.js';
import { projectWith } from './npm.js';

it("the packages' tests pass on minified bundles of the tarballs, with either back end", () => {
  const report = scratchPath('report.json');
  const { status, stderr } = tryRun(
    binary('vitest'),
    ['run', '--config', 'vitest.bundled.config.ts', '--reporter=dot', '--reporter=json', `--outputFile=${report}`],
    { cwd: repository, timeout: 800_000, env: { SSHWIRE_INSTALLED: projectWith(PUBLISHED.map(tarballOf)) } },
  );
  expect(status, stderr.slice(0, 20_000)).toBe(0);
  expect(JSON.parse(readFileSync(report, 'utf8')).numPassedTests).toBeGreaterThan(1000);
});
