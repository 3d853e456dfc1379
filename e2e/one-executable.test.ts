// `plt` as one executable, on a machine that has no Node.
import { createReadStream, mkdirSync, readdirSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { writeExecutable } from '../tools/package/executable.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const TOOLS = ['racket', 'git', 'bash', 'curl', 'sha256sum', 'mkdir', 'chmod'];

async function pathWithoutNode(workspace: Workspace): Promise<string> {
  const folder = workspace.path('../bin');
  mkdirSync(folder);
  for (const tool of TOOLS) symlinkSync((await workspace.run('which', [tool])).stdout, join(folder, tool));
  return folder;
}

test('the executable runs the job and its workflow with no Node, shares the store, and unpacks itself safely', async () => {
  const workspace = await createWorkspace(
    {
      'info.rkt': info(`(define collection "kite") (define deps '("base"))`),
      'main.rkt': base('(module+ test)'),
    },
    { bare: true, installed: false, logRacket: false },
  );
  const bundle = join(inject('installation'), 'node_modules/nx-plugin-plt/dist/package');
  const name = await writeExecutable(workspace.path('../dist'), bundle);
  const plt = workspace.path(`../dist/${name}`);
  const [hash] = workspace.read(`../dist/${name}.sha256`).split(' ');
  const env = { PATH: await pathWithoutNode(workspace), NODE_OPTIONS: undefined };

  const versions = await Promise.all([1, 2, 3].map(() => workspace.run(plt, ['--version'], { env })));
  const { stdout: version } = await workspace.run('node', [join(bundle, 'plt.js'), '--version']);
  expect(versions.map(({ output }) => output)).toEqual([version, version, version]);
  const parent = workspace.path('../home/.cache/nx-plugin-plt-command');
  const unpacked = join(parent, readdirSync(parent)[0]);
  rmSync(join(unpacked, 'racket/compile/worker.rkt'));
  truncateSync(join(unpacked, 'plt.js'));

  const server = createServer((_, response) => createReadStream(plt).pipe(response)).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${name}?a=$b&c='d'`;
  await workspace.run(plt, ['init', '--workflow', '--plt-url', url, '--plt-sha256', hash], { env });
  expect(['package.json', '.nx-plugin-plt'].filter((file) => workspace.exists(file))).toEqual([]);
  await workspace.commit();

  const steps: { run?: string; env?: object }[] = parse(workspace.read('.github/workflows/racket.yml')).jobs
    .build.steps;
  const [install, job] = steps.filter(({ run }) => run);
  const runner = { ...env, RUNNER_TEMP: workspace.path('../runner'), GITHUB_PATH: workspace.path('../path') };
  const shell = (step: typeof job, more: object = {}) =>
    workspace.run('bash', ['-ec', step.run ?? ''], {
      env: { ...runner, ...step.env, ...more },
      reject: false,
    });
  expect((await shell(install, { SHA256: '0'.repeat(64) })).output).toContain('plt: FAILED');
  expect(workspace.exists('../path')).toBe(false);
  await shell(install);
  const PATH = [workspace.read('../path').trim(), env.PATH].join(delimiter);
  expect((await shell(job, { PATH })).output).toMatch(/modules +2 compiled[^]*test files +2 run[^]*Passed/);

  const clone = await workspace.clone({ shareCache: true });
  const { output } = await clone.run('node', [join(bundle, 'plt.js'), 'ci']);
  expect(output).toMatch(/modules +2 reused[^]*test files +2 reused/);

  // Nobody, not even root, can write beneath a file.
  const homeless = { ...env, HOME: workspace.path('main.rkt'), TMPDIR: workspace.path('../runner') };
  expect((await workspace.run(plt, ['--version'], { env: homeless })).output).toBe(version);
  const nowhere = { ...homeless, TMPDIR: homeless.HOME };
  expect((await workspace.run(plt, ['--version'], { env: nowhere, reject: false })).stderr).toMatch(
    /^plt has no folder to unpack itself in: .*\n {2}hint: .*$/,
  );

  // The process that cleans up after a killed `plt` is the executable too.
  workspace.write('../left/file', '');
  await workspace.run(plt, [join(unpacked, 'reaper.process.js')], {
    env,
    input: JSON.stringify([workspace.path('../left'), true]),
  });
  expect(workspace.exists('../left')).toBe(false);
});
