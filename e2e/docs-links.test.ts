import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { createWorkspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const documented = (name: string, buildDeps = '', deps = '') =>
  info(`(define collection "${name}") (define scribblings '(("${name}.scrbl")))
(define deps '("base" ${deps})) (define build-deps '("scribble-lib" ${buildDeps}))`);
const manual = (...body: string[]) => ['#lang scribble/manual', ...body, ''].join('\n');

test("a link to another package's manual needs a dependency, as raco says, unless it is indirect", async () => {
  const workspace = await createWorkspace({
    'zzlake/info.rkt': documented('zzlake'),
    'zzlake/zzlake.scrbl': manual('@title{Lake}', '@section[#:tag "depth"]{Depth}'),
    'zzboat/info.rkt': documented('zzboat'),
    'zzboat/zzboat.scrbl': manual('@title{Boat}', `See @secref["depth" #:doc '(lib "zzlake/zzlake.scrbl")].`),
    'zzraft/info.rkt': documented('zzraft'),
    'zzraft/zzraft.scrbl': manual(
      '@title{Raft}',
      `@seclink["depth" #:doc '(lib "zzlake/zzlake.scrbl") #:indirect? #t]{Depth}`,
    ),
  });
  const names = ['zzlake', 'zzboat', 'zzraft'];
  await workspace.commit();
  const theirs = await workspace.clone();
  const install = ['pkg', 'install', '--user', '--batch', '--deps', 'force', '--no-setup', '--link'];
  const env = { PLTADDONDIR: theirs.path('../raco') };
  await theirs.run('raco', [...install, ...names.map((name) => theirs.path(name))], { env });
  const setup = ['setup', '-j', '1', '--avoid-main', '--check-pkg-deps', '--pkgs', ...names];
  const raco = await theirs.run('raco', setup, { env, reject: false });
  const expected = [...raco.output.matchAll(/for package: "(.*)"\n.*on package: "(.*)"/g)].map(
    ([, name, other]) => `undeclared dependency of \`${name}\` on \`${other}\` for build`,
  );
  expect([raco.exitCode, expected.length]).toEqual([1, 1]);

  for (const command of [
    ['setup', '--check-pkg-deps'],
    ['ci', '-x'],
  ]) {
    const { exitCode, output } = await workspace.plt(command, { reject: false });
    expect([exitCode, [...new Set(output.match(/undeclared dependency .*/g))]]).toEqual([1, expected]);
    expect(output).toContain('zzboat/zzboat.scrbl:3:4: links to zzlake/zzlake.scrbl');
    expect(workspace.exists('dist/docs')).toBe(command[0] === 'ci');
  }
  const shards = [];
  for (const shard of ['1/2', '2/2'])
    shards.push(await workspace.plt(['ci', '-x', '--shard', shard], { reject: false }));
  expect(shards.map(({ exitCode }) => exitCode).sort()).toEqual([0, 1]);
  await workspace.plt(['setup', '--check-pkg-deps', '-D']);

  await workspace.plt(['setup', '--fix-pkg-deps'], { reject: false });
  expect(workspace.read('zzboat/info.rkt')).toMatch(/build-deps '\("scribble-lib"\s+"zzlake"/);
  expect((await workspace.plt(['setup', '--unused-pkg-deps'])).output).not.toContain('on `zzlake`');
});

test('links into a locked package lead to the site that has its manual, or are plain text with a warning', async () => {
  const server = await PackageServer.start(mkdtempSync(join(inject('scratch'), 'server-')));
  onTestFinished(() => server.stop());
  const ore = {
    'info.rkt': info(`(define collection "ore") (define build-deps '("ore-doc"))`),
    'main.rkt': base('(provide smelt car) (define smelt 1)'),
  };
  const oreDoc = {
    'info.rkt': info(`(define collection "ore") (define scribblings '(("ore.scrbl")))`),
    'ore.scrbl': manual('@title{Ore}', '@section[#:tag "heat"]{Heat}'),
  };
  for (const [name, files] of Object.entries({ ore, 'ore-doc': oreDoc })) {
    const { source, checksum } = server.archive(`${name}.tgz`, files);
    server.list(name, { source: new URL(source, server.url).href, checksum });
  }
  const workspace = await createWorkspace(
    {
      'forge/info.rkt': documented('forge', '', '"ore"'),
      'forge/forge.scrbl': manual(
        '@(require (for-label ore))',
        '@title{Forge}',
        `Use @racket[smelt], @racket[car] and @secref["heat" #:doc '(lib "ore/ore.scrbl")].`,
      ),
      'mirror/pkgs': '()',
    },
    { env: { PLT_CATALOGS: server.url } },
  );
  const addresses = () =>
    [
      ...(/<p>Use.*<\/p>/.exec(workspace.read('dist/docs/forge/index.html'))?.[0] ?? '').matchAll(
        /href="([^"]*)"/g,
      ),
    ].map(([, address = '']) => new URL(address.replaceAll('&amp;', '&')));
  await workspace.plt(['pkg', 'lock']);
  expect((await workspace.plt(['docs', '--strict'])).output).toContain(
    'forge/forge.scrbl: warning: references to `ore`, `ore-doc` are plain text',
  );
  const [car, ...others] = addresses();
  expect([car?.searchParams.get('q'), others]).toEqual(['car', []]);
  const { output } = await workspace.plt(['setup', '--check-pkg-deps'], { reject: false });
  expect(output).toMatch(
    /of `forge` on `ore-doc` for build\n +forge\/forge.scrbl:4:\d+: links to ore\/ore.scrbl/,
  );

  // With a mirror for a catalog, nothing says that the packages are private.
  const mirrored = await workspace.plt(['docs'], { env: { PLT_CATALOGS: workspace.path('mirror') } });
  expect(mirrored.output).not.toContain('warning');
  const [smelt, same, heat] = addresses();
  expect([smelt?.href, same, heat?.host, heat?.searchParams.get('tag')]).toEqual([
    'https://docs.racket-lang.org/search/index.html?q=smelt+M%3Aore',
    car,
    'docs.racket-lang.org',
    expect.stringContaining('heat'),
  ]);
});
