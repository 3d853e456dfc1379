import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Folder } from './harness/folder.ts';
import { createWorkspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const declaring = (deps: string, build = '', more = '') =>
  info(`(define deps '(${deps}))\n(define build-deps '(${build})) ${more}`);

const PACKAGES = {
  'zzlow/info.rkt': declaring('"base"'),
  'zzlow/main.rkt': base(''),
  'zzall/info.rkt': declaring('"zzlow"', '', `(define implies '("zzlow")) (define collection 'multi)`),
  'zzimplied/info.rkt': declaring('"base" "zzall"'),
  'zzimplied/main.rkt': base('(require zzlow)'),
  'zzbare/info.rkt': info(''),
  'zzbare/main.rkt': base('(require zzlow)'),
  'zztested/info.rkt': declaring('"base"'),
  'zztested/main.rkt': base('(module+ test\n  (require zzlow))'),
  'zztested/tests/more.rkt': base('(require zzimplied)'),
  'zzinstalled/info.rkt': declaring(
    '"base"',
    '"zzlow"',
    `(define pre-install-collection "fire.rkt") (define compile-omit-paths '("fire.rkt" "fuel.rkt"))`,
  ),
  'zzinstalled/fire.rkt': base(
    '(require "fuel.rkt") (provide pre-installer) (define (pre-installer top) (void))',
  ),
  'zzinstalled/fuel.rkt': base('(require zzlow)'),
  'zzmisplaced/info.rkt': declaring('"base" "zzimplied" "zzbare"', '"zzlow" "zztested"'),
  'zzmisplaced/main.rkt': base('(module+ main (require zzlow)) (module+ test (require zzbare))'),
};

/** `raco setup`'s summary, in the words of ours. */
function verdictsOfRaco(output: string) {
  const text = output.replace(/^raco setup: /gm, '');
  const blocks = text.matchAll(
    /^(undeclared|unused) dependenc\w+ detected\n +for package: "(.*)"\n((?: .*\n)+)/gm,
  );
  return [...blocks].flatMap(([, kind, owner, rest]) =>
    rest
      .split(/(?= +on package)/)
      .flatMap((part) =>
        [...part.matchAll(/"(.*)"( for run)?/g)].map(
          ([, name, run = '']) =>
            `${kind} dependency of \`${owner}\` on \`${name}\`${part.includes('for build:') ? ' for build' : run}`,
        ),
      ),
  );
}

test('the verdicts are those of raco setup, with the line that needs each package, and they can be fixed', async () => {
  const workspace = await createWorkspace(PACKAGES);
  const peer = new Folder(join(workspace.base, 'peer'));
  peer.write(PACKAGES);
  const names = [...new Set(Object.keys(PACKAGES).map((file) => file.split('/')[0]))];
  const env = { PLTADDONDIR: peer.path('addon') };
  await workspace.run(
    'raco',
    ['pkg', 'install', '--no-setup', '--deps', 'force', '--link', ...names.map((name) => peer.path(name))],
    { env },
  );
  const flags = ['-D', '--check-pkg-deps', '--unused-pkg-deps'];
  const [theirs, ours] = await Promise.all([
    workspace.run('raco', ['setup', '--avoid-main', '-j', '1', ...flags, '--pkgs', ...names], {
      env,
      reject: false,
    }),
    workspace.plt(['setup', ...flags], { reject: false }),
  ]);
  const verdicts = verdictsOfRaco(`${theirs.stderr}\n`).sort();
  expect(verdicts.length).toBeGreaterThan(7);
  expect([ours.exitCode, ours.output.match(/(undeclared|unused) dependency .*/g)?.sort()]).toEqual([
    theirs.exitCode,
    verdicts,
  ]);
  expect(ours.stderr).toMatch(
    /`zztested` on `zzlow` for build\n +zztested\/main.rkt:3:11: imports zzlow\/main.rkt/,
  );

  workspace.write({
    'zzlow/info.rkt': declaring('"base"', '', `(define scribblings '(("low.scrbl")))`),
    'zzlow/low.scrbl': '#lang scribble/base\n',
  });
  const fixing = await workspace.nx(['run-many', '-t', 'check-deps', '--fix', '--output-style=static'], {
    reject: false,
  });
  expect([fixing.exitCode, fixing.output]).toEqual([
    1,
    expect.stringMatching(/`zzlow` on `scribble-lib` for build\n +zzlow\/low.scrbl:1:0/),
  ]);
  expect(workspace.read('zzmisplaced/info.rkt')).toBe(
    declaring('"base" "zzimplied" "zzbare" "zzlow"', '"zztested"'),
  );
  await workspace.plt(['setup', '--check-pkg-deps']);
});

test('an invalid version is named, and fails the check if this Racket refuses one', async () => {
  const workspace = await createWorkspace({
    'zzodd/info.rkt': declaring('"base"', '', '\n(define version "0.03")'),
  });
  const refuses = '(require version/utils) (display (not (version<? (version) "8.9")))';
  const fails = (await workspace.run('racket', ['-l', 'racket/base', '-e', refuses])).stdout === '#t';
  const { output, exitCode } = await workspace.plt(['setup', '--check-pkg-deps'], { reject: false });
  expect(output).toMatch(
    /zzodd\/info.rkt:4:\d+: the `version` of `zzodd` is "0.03", which is not a valid version/,
  );
  expect(exitCode).toBe(fails ? 1 : 0);
});

test("the imports of a manual's sections are checked, unless manuals are left out", async () => {
  const workspace = await createWorkspace({
    'zzlow/info.rkt': declaring('"base"'),
    'zzlow/main.rkt': base(''),
    'zzdoc/info.rkt': declaring('"base"', '"scribble-lib"', `(define scribblings '(("doc.scrbl")))`),
    'zzdoc/doc.scrbl':
      '#lang scribble/base\n@include-section["part.scrbl"]\n@;{\n@include-section["old.scrbl"]}',
    'zzdoc/part.scrbl': '#lang scribble/base\n@(require zzlow)',
    'zzdoc/old.scrbl': '#lang scribble/base\n@(unbound)',
  });
  const { output } = await workspace.nx(['check-deps', 'zzdoc'], { reject: false });
  expect(output).toMatch(/undeclared dependency of `zzdoc` on `zzlow`/);
  expect(output).not.toContain('old.scrbl');
  await workspace.nx(['check-deps', 'zzdoc', '--manuals=false']);
});

test('a missing module gets the package that has it or the likely typo, and an unlocked PLaneT require fails it alone', async () => {
  const imports = {
    'tally/privat/util':
      '`tally` is in the workspace, and has no folder `privat`; did you mean `tally/private/util`?',
    'racket/contrct/base':
      '`racket` is installed, and has no folder `contrct`; did you mean `racket/contract/base`?',
    'racket/lisst': '`racket` is installed, and has no module `lisst.rkt`; did you mean `racket/list`?',
    rackunti: 'did you mean `rackunit`?',
    zzfar: 'the package `zzfar-lib` has it; run `plt pkg add zzfar-lib`',
    'zznobody/has': 'no package here has it; `plt pkg find zznobody/has` asks the catalogs which one does',
    '(planet ann/tally:1)': 'run `plt planet lock`, and commit planet.lock.json',
  };
  const workspace = await createWorkspace(
    {
      'collects/tally/private/util.rkt': base(''),
      ...Object.fromEntries(
        Object.keys(imports).map((path, index) => [
          `collects/tally/m${index}.rkt`,
          base(`(require ${path})`),
        ]),
      ),
      'catalog/pkg/zzfar-lib': '#hash((source . "far.zip") (modules . ((lib "zzfar/main.rkt"))))',
    },
    { pluginOptions: { catalogs: 'catalog' }, env: { PLT_CATALOGS: undefined } },
  );
  const { stderr } = await workspace.plt(['setup'], { reject: false });
  expect(stderr.match(/(?<=hint: ).*/g)?.sort()).toEqual(Object.values(imports).sort());
  expect(workspace.exists('collects/tally/private/compiled/util_rkt.zo')).toBe(true);
  expect((await workspace.plt(['doctor'], { reject: false })).stdout).toMatch(
    /dependencies: collects\/tally\/m6.rkt:2:9: .* is not locked/,
  );
  expect((await workspace.plt(['pkg', 'find', 'zzfar'])).stdout).toBe('zzfar-lib');
});

test("the user's packages may be installed inside the checkout, and the workspace's copy of one replaces it whole", async () => {
  const command = `(define raco-commands '(("zzwave" zzwave/main "" #f)))`;
  const workspace = await createWorkspace({
    'zzwave/info.rkt': info(`${command} (define version "2.0")`),
    'zzwave/main.rkt': base('(require zzthird) (displayln third)'),
  });
  const installed = new Folder(join(workspace.base, 'installed'));
  installed.write({
    'zzthird/main.rkt': base('(provide third) (define third 3)'),
    'zzwave/info.rkt': info(command),
    'zzwave/main.rkt': base('(displayln "old")'),
  });
  workspace.env.PLTADDONDIR = workspace.path('.racket');
  await workspace.run('raco', [
    'pkg',
    'install',
    '--no-setup',
    '--deps',
    'force',
    '--copy',
    installed.path('zzthird'),
    installed.path('zzwave'),
  ]);
  await workspace.run('raco', ['setup', '--avoid-main', '-D', '-j', '1', '--pkgs', 'zzthird', 'zzwave']);
  expect((await workspace.plt(['setup', '-v'])).output.match(/(?<=compiling ).*/g)?.sort()).toEqual([
    'zzwave/info.rkt',
    'zzwave/main.rkt',
  ]);
  expect((await workspace.plt(['exec', '--', 'raco', 'zzwave'])).output.trim()).toBe('3');
});
