// Our Racket modules are a package like any other.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../tools/package/checkout.ts';
import { pltTest, testedWorkspace } from './harness/test-runs.ts';

test('`raco make` compiles our collection, and `plt test` passes its tests, which find no useless require', async () => {
  const workspace = await testedWorkspace({});
  cpSync(join(CHECKOUT, 'packages/racket-programs/src/racket'), workspace.path('pkgs/own'), {
    recursive: true,
    filter: (path) => !path.endsWith('compiled'),
  });
  const modules = workspace.list('pkgs/own').filter((file) => file.endsWith('.rkt'));
  await workspace.run('raco', ['make', ...modules.map((file) => `pkgs/own/${file}`)]);

  const tests = modules.flatMap((file) => /^tests\/(.*-test)\.rkt$/.exec(file)?.[1] ?? []).sort();
  const { passed, exitCode, output } = await pltTest(workspace);
  expect(tests).toContain('requires-test');
  expect([passed, exitCode], output).toEqual([tests, 0]);
});
