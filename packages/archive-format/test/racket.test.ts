import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { readAll } from '@plt/sexp';
import { expect, onTestFinished, test } from 'vitest';
import { allowedName } from '../../../tools/sandbox/names.ts';
import { mztar, packCollectionsPlt, packPlt, stdFilter, unpack } from '../src/index.ts';
import { decoded, folder, racketIn, tree } from './fixtures.ts';

const DROPPED = [
  '.git/x',
  '.gitignore',
  '.svn/x',
  '.cvsignore',
  'CVS/x',
  'compiled/x',
  'doc/x',
  'x~',
  '#x#',
  '.#x',
  'x.plt',
];
const KEPT = [
  'doc.txt',
  'docs/x',
  '#',
  'Z',
  'a-b',
  'a/b',
  'a.b',
  'é "q"',
  '\u{1F600}',
  '\uFF5E',
  'tab\t\n\x7f\u00a0\u200b',
  'empty/',
].map(allowedName);
const SOURCES = {
  ...Object.fromEntries([...DROPPED, ...KEPT].map((name) => [`tally/${name}`, name])),
  'tally/info.rkt': `#lang info (define name "T\\"é") (define requires '(("base"))) (define conflicts '(("old" "x")))`,
  'tally/main.rkt': '#lang racket/base (display "six")',
  'tally/bytes': Buffer.from([...Array(256).keys()]),
  'base/info.rkt': "#lang info (define version '(2 5))",
  'bare/sub/x': 'x',
};

function enter(directory) {
  const before = process.cwd();
  process.chdir(directory);
  onTestFinished(() => process.chdir(before));
}

test('for every keyword, the decoded stream equals that of Racket', async () => {
  const [root, out] = [folder(SOURCES), folder()];
  enter(root);
  const source = (...collection) => ({ collection, directory: join(root, ...collection) });
  const plain = (paths, options) => (dest) => packPlt(dest, 'N', paths, options);
  const collect = (name, sources, options) => (dest) =>
    packCollectionsPlt(dest, name, sources, { findCollection: (each) => [join(root, ...each)], ...options });
  const unit = '(unit (import a b) (export) (b (lambda x #t)) null)';
  const cases = [
    [`(pack-plt dest "N" '("tally" "bare/"))`, plain(['tally', 'bare/'])],
    [`(pack-plt dest "N" '("."))`, plain(['.'])],
    [
      `(pack-plt dest "N" '("./bare/../tally/a" "tally/Z" "tally/x~" "tally/doc"))`,
      plain(['./bare/../tally/a', 'tally/Z', 'tally/x~', 'tally/doc']),
    ],
    [
      `(pack-plt dest "N" '("bare" "tally/Z") #:as-paths '("x/y" "top"))`,
      plain(['bare', 'tally/Z'], { asPaths: ['x/y', 'top'] }),
    ],
    [
      `(pack-plt dest "N" '("bare") #:file-mode 'file-replace #:plt-relative? #f)`,
      plain(['bare'], { fileMode: 'file-replace', pltRelative: false }),
    ],
    [
      `(pack-plt dest "N" '("tally") #:file-filter (λ (p) (if (regexp-match? #rx"^tally/a" p) 'file-replace #t)))`,
      plain(['tally'], { filter: (path) => (path.startsWith('tally/a') ? 'file-replace' : true) }),
    ],
    [
      `(pack-plt dest "N" '() #:unpack-unit '${unit} #:at-plt-home? #t)`,
      plain([], { unpackUnit: readAll(unit, 'unit')[0], atPltHome: true }),
    ],
    [
      `(pack-plt dest "N" '() #:at-plt-home? #t #:test-plt-dirs '("doc") #:collections '(("a" "b")) #:requires '((("c") (1 2))) #:conflicts '(("d")))`,
      plain([], {
        atPltHome: true,
        testPltDirs: ['doc'],
        collections: [['a', 'b']],
        requires: [{ collection: ['c'], version: [1, 2] }],
        conflicts: [['d']],
      }),
    ],
    [
      `(pack-collections-plt dest #f '(("tally") ("bare" "sub")))`,
      collect(undefined, [source('tally'), source('bare', 'sub')]),
    ],
    [
      `(pack-collections-plt dest #f '(("bare" "sub")) #:at-plt-home? #t)`,
      collect(undefined, [source('bare', 'sub')], { atPltHome: true }),
    ],
    [
      `(pack-collections-plt dest "N" '(("tally")) #:replace? #t #:extra-setup-collections '(("x")) #:at-plt-home? #t #:test-plt-collects? #f)`,
      collect('N', [source('tally')], {
        replace: true,
        extraSetupCollections: [['x']],
        atPltHome: true,
        testPltCollects: false,
      }),
    ],
  ];
  const program = cases.map(
    ([call], index) => `(let ([dest ${JSON.stringify(join(out, `${index}`))}]) ${call})`,
  );
  racketIn(root).racket('-S', root, '-l', 'racket/base', '-l', 'setup/pack', '-e', program.join('\n'));
  for (const [index, [call, ours]] of cases.entries()) {
    await ours(join(out, 'ours'));
    expect(decoded(join(out, 'ours')).toString('latin1'), call).toBe(
      decoded(join(out, `${index}`)).toString('latin1'),
    );
  }
});

test("the raw form and mztar's output equal Racket's", async () => {
  const [root, out] = [folder(SOURCES), folder()];
  const tally = join(root, 'tally');
  const program = `(pack-plt "raw" "N" '(${JSON.stringify(tally)}) #:as-paths '("t") #:encode? #f)
    (call-with-output-file "tar" (λ (out) (mztar ${JSON.stringify(tally)} #:as-path "t" out std-filter 'file-replace)))`;
  racketIn(out).racket('-l', 'racket/base', '-l', 'setup/pack', '-e', program);
  await packPlt(join(out, 'our-raw'), 'N', [tally], { asPaths: ['t'], encode: false });
  const output = createWriteStream(join(out, 'our-tar'));
  await mztar(tally, output, { asPath: 't', filter: stdFilter, fileMode: 'file-replace' });
  await finished(output.end());
  for (const name of ['raw', 'tar'])
    expect(readFileSync(join(out, `our-${name}`))).toEqual(readFileSync(join(out, name)));
});

test('what raco packs unpacks here, and what is packed here unpacks with raco', async () => {
  const big = Array.from({ length: 500_000 }, (_, index) => index).join();
  const files = Object.fromEntries([...KEPT.map((name) => [`t/${name}`, name]), ['t/big', big]]);
  const [root, out, here, there] = [folder(files), folder(), folder(), folder()];
  racketIn(root).raco('pack', join(out, 'theirs.plt'), 't');
  await unpack(join(out, 'theirs.plt'), { directory: here });
  expect(tree(here)).toEqual(tree(root));
  await packPlt(join(out, 'ours.plt'), 'N', [join(root, 't')], { asPaths: ['t'], threads: 2 });
  racketIn(there).raco('unpack', join(out, 'ours.plt'));
  expect(tree(there)).toEqual(tree(root));
});

test('raco setup -A installs and compiles a collection that was packed here', async () => {
  const root = folder({
    'info.rkt': '#lang info (define name "Tally")',
    'main.rkt': SOURCES['tally/main.rkt'],
  });
  const dest = join(folder(), 'tally.plt');
  await packCollectionsPlt(dest, undefined, [{ collection: ['tally'], directory: root }]);
  const { raco, racket, home } = racketIn(folder());
  expect(raco('setup', '--avoid-main', '--no-docs', '-j', '1', '-A', dest)).toContain('Unpacking Tally');
  expect(Object.keys(tree(home))).toContainEqual(
    expect.stringMatching(/collects\/tally\/compiled\/main_rkt.zo$/),
  );
  expect(racket('-l', 'tally')).toBe('six');
});
