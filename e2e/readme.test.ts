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
import { base, info } from './harness/sources.ts';

const read = (file: string) => readFileSync(join(CHECKOUT, file), 'utf8');

/** The words of each command in each shell block. tutorial.test.ts has the first block. */
const [, inRepository, inExample] = [...read('README.md').matchAll(/^```sh\n([^]*?)\n```/gm)].map(
  ([, block]) => block.split('\n').map((line) => line.replace(/\s+#.*/, '').split(' ')),
);

test("the README's commands take a Racket repository to a green run that is cached", async () => {
  const tarball = inject('tarball');
  if (!existsSync(tarball)) await writeTarball(tarball);
  const workspace = await createWorkspace(
    {
      'info.rkt': info(`(define collection "kite") (define scribblings '(("kite.scrbl")))
(define deps '("base")) (define build-deps '("rackunit-lib" "scribble-lib"))`),
      'main.rkt': base('(module+ test (require rackunit) (check-true #t))'),
      'kite.scrbl': '#lang scribble/manual\n@title{Kite}\n',
      '../catalog/pkg/.keep': '',
    },
    { bare: true, installed: false, env: { PLT_CATALOGS: '../catalog' } },
  );
  const actual: Record<string, string> = { 'PATH/TO/nx-plugin-plt.tgz': tarball, nx: lockedSpecifier('nx') };
  for (const [program, ...args] of inRepository) {
    if (program !== 'npm') await workspace.run(program, args);
    else {
      const env = { ...installerEnvironment(inject('installation')), npm_config_prefer_offline: 'true' };
      await execa(
        program,
        args.map((word) => actual[word] ?? word),
        { cwd: workspace.root, env, extendEnv: false },
      );
    }
  }
  const [program, ...args] = inRepository[inRepository.length - 1];
  const { output } = await workspace.run(program, args);
  expect(output).toMatch(/^compiled 0 modules, reused 2$/m);
  expect(output).toContain('0 failed, 2 reused');
  expect(output).toContain('reused dist/docs/kite/index.html');
  expect(
    ['pkgs.lock.json', '.github/workflows/racket.yml'].filter((file) => !workspace.exists(file)),
  ).toEqual([]);
});

test("the README's commands work in the example", async () => {
  const workspace = await createWorkspace();
  cpSync(join(CHECKOUT, 'examples/bookkeeping/collects'), workspace.path('collects'), { recursive: true });
  cpSync(join(CHECKOUT, 'examples/bookkeeping/household.journal'), workspace.path('household.journal'));
  await workspace.commit();
  workspace.write('collects/ledger/main.rkt', `${workspace.read('collects/ledger/main.rkt')};; Edited.\n`);
  const outputs = [];
  for (const [program, ...args] of inExample) {
    if (!args.includes('watch')) outputs.push((await workspace.run(program, args)).output);
    else outputs.push(await workspace.start(program, args).waitFor(/^watching.*\n/m));
  }
  expect(workspace.list('dist/pkgs')).toEqual(['ledger.zip', 'ledger.zip.CHECKSUM']);
  expect(workspace.exists('money.plt')).toBe(true);
  expect((await workspace.run('dist/exe/balance/bin/balance', ['household.journal'])).stdout).toContain(
    'food',
  );
  expect(outputs.join('\n')).toMatch(
    /pass collects\/ledger[^]*rendered dist\/docs[^]*expenses:food[^]*requires collects\/money\/main.rkt[^]*watching 4 collections: compiled 0/,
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
