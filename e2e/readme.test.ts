import { cpSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, inject, test } from 'vitest';
import { CHECKOUT } from '../tools/package/checkout.ts';
import { writeTarball } from '../tools/package/tarball.ts';
import { installerEnvironment } from '../tools/sandbox/environment.ts';
import { lockedSpecifier } from '../tools/sandbox/installation.ts';
import { listFiles } from '../tools/workspaces/outputs.ts';
import { createWorkspace } from './harness/index.ts';

const read = (file: string) => readFileSync(join(CHECKOUT, file), 'utf8');

/** The words of each command in each shell block. */
const [newProject, inExample] = [...read('README.md').matchAll(/^```sh\n([^]*?)\n```/gm)].map(([, block]) =>
  block.split('\n').map((line) => line.replace(/\s+#.*/, '').split(' ')),
);

test("the README's first commands take an empty folder to a running program", async () => {
  const tarball = inject('tarball');
  if (!existsSync(tarball)) await writeTarball(tarball);
  const workspace = await createWorkspace({}, { bare: true, installed: false });
  const actual: Record<string, string> = { 'PATH/TO/nx-plugin-plt.tgz': tarball, nx: lockedSpecifier('nx') };
  let last = '';
  for (const [program, ...args] of newProject) {
    if (program !== 'npm') last = (await workspace.run(program, args)).stdout;
    else {
      const env = { ...installerEnvironment(inject('installation')), npm_config_prefer_offline: 'true' };
      await execa(
        program,
        args.map((word) => actual[word] ?? word),
        { cwd: workspace.root, env, extendEnv: false },
      );
    }
  }
  expect(last).toMatch(/^Hello/);
});

test("the README's commands work in the example", async () => {
  const workspace = await createWorkspace();
  cpSync(join(CHECKOUT, 'examples/bookkeeping/collects'), workspace.path('collects'), { recursive: true });
  await workspace.commit();
  workspace.write('collects/ledger/main.rkt', `${workspace.read('collects/ledger/main.rkt')};; Edited.\n`);
  const outputs = [];
  for (const [program, ...args] of inExample) {
    if (!args.includes('watch')) outputs.push((await workspace.run(program, args)).output);
    else outputs.push(await workspace.start(program, args).waitFor(/^watching.*\n/m));
  }
  expect(workspace.list('dist/plt')).toEqual(['ledger.plt']);
  expect(outputs.join('\n')).toMatch(
    /ledger:test[^]*requires collects\/money\/main.rkt[^]*watching 4 collections: compiled 0/,
  );
});

test('each link in the manual leads to a file, and to a heading in it', () => {
  const pages = ['README.md', ...listFiles(join(CHECKOUT, 'docs')).map((name) => `docs/${name}`)];
  const anchorsIn = (file: string) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return existsSync(join(CHECKOUT, file)) && (!anchor || anchorsIn(file).includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
  expect(broken).toEqual([]);
});
