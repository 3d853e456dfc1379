// Every info field that the source reads. A test holds this table against the source.
import { paragraphs, renderSections, type Section } from './markdown.ts';

const launcherFields = (suffix: string): string[] =>
  ['racket', 'gracket', 'mzscheme', 'mred'].map((kind) => `${kind}-launcher-${suffix}`);

export const INFO_FIELDS: Section[] = [
  {
    title: 'Packages',
    intro: 'See [Dependencies](../packages.md).',
    entries: [
      [
        'collection',
        "The collection's name, `'multi` if each subfolder is a collection, or `'use-pkg-name`.",
      ],
      ['name', 'The name that a `.plt` archive shows when it is installed.'],
      ['version', 'The version of the package, such as `"1.2"`.'],
      ['deps', 'The packages that this one needs when it runs.'],
      ['build-deps', 'The packages that only its tests, manuals and compilation need.'],
      ['implies', 'The dependencies that a user of this package may use without declaring them.'],
      ['package-content-state', 'Marks a binary package, which cannot be locked.'],
      ['raco-commands', 'Commands for `raco`, which work under `plt exec` and after `plt link`.'],
    ],
  },
  {
    title: 'Compiling',
    intro: 'See [Compiling](../info-files.md#compiling) and [Cleaning](../info-files.md#cleaning).',
    entries: [
      [
        'compile-omit-paths',
        "Paths and regular expressions not to compile, in sub-collections too, or `'all`.",
      ],
      ['compile-omit-files', 'More paths not to compile.'],
      ['compile-include-files', 'Files to compile whatever their suffix.'],
      [
        'module-suffixes',
        'More suffixes of modules, as byte strings, to compile and test in every collection.',
      ],
      [
        ['virtual-sources', 'assume-virtual-sources'],
        'Keeps bytecode that has no source: for the listed files, or for all.',
      ],
      ['compile-depends', '† Collections to set up first, for a `require` that a macro computes.'],
      ['clean', 'Files and folders for `plt setup --clean` to delete.'],
    ],
  },
  {
    title: 'Launchers',
    intro: 'See [Launchers](../info-files.md#launchers).',
    entries: [
      [launcherFields('names'), 'The names. `"PDF Tally"` becomes `dist/bin/pdf-tally`.'],
      [launcherFields('libraries'), 'For each name, the module to run.'],
      [launcherFields('flags'), "For each name, Racket's arguments, in place of a library."],
    ],
  },
  {
    title: 'Installers and installed files',
    intro:
      'See [Installers](../info-files.md#installers) and [Files for programs](../info-files.md#files-for-programs).',
    entries: [
      ['pre-install-collection', 'A module whose `pre-installer` runs before compiling.'],
      ['install-collection', 'A module whose `installer` runs after the launchers are made.'],
      ['post-install-collection', 'A module whose `post-installer` runs after `installer`.'],
      [
        'install-outputs',
        '† The files that the installers write, so that Nx can cache the target `install-collection`.',
      ],
      [['copy-shared-files', 'move-shared-files'], 'Files for `find-user-share-dir` to lead to.'],
      [
        ['copy-foreign-libs', 'move-foreign-libs'],
        'Libraries for `ffi-lib` and `find-user-lib-dir` to find.',
      ],
      [['copy-man-pages', 'move-man-pages'], 'Pages for `find-user-man-dir` to lead to.'],
      ['install-platform', 'Limits the `copy-` and `move-` fields to one platform.'],
    ],
  },
  {
    title: 'Tests',
    intro: 'A field applies to the tests in its folder and in the folders below. See [Tests](../tests.md).',
    entries: [
      ['test-omit-paths', "Paths and regular expressions not to test, or `'all`."],
      ['test-include-paths', 'Files to test whatever their suffix.'],
      ['doc-module-suffixes', 'More suffixes of files to test, as byte strings.'],
      [
        'test-command-line-arguments',
        'Entries such as `("a.rkt" ("--quick"))`, which give a file its arguments.',
      ],
      [
        'test-timeouts',
        'Entries such as `("a.rkt" 300)`, which give a file its own limit under `--timeout` or `--drdr`.',
      ],
      [
        'test-ignore-stderrs',
        'Entries of a path and a pattern: what a file may write to standard error under `--drdr`.',
      ],
      [
        'test-lock-names',
        'Entries of a path and the name of the lock that `raco test` takes. Such a file [runs alone](../test-runs.md#tests-that-run-alone).',
      ],
      ['test-randoms', "Paths and regular expressions whose pass is never reused, or `'all`."],
      [
        'test-stable-paths',
        '† Tests whose verdict does not depend on the clock or the random numbers that they use, so that their pass is reused on any day.',
      ],
      ['test-always-run-paths', '† The same, without telling `raco test` that the files are random.'],
      ['cover-omit-paths', 'Paths and regular expressions to leave out of [coverage](../coverage.md).'],
    ],
  },
  {
    title: 'Caching',
    intro: 'See [Declaring inputs](../caching.md#declaring-inputs).',
    entries: [
      [
        ['test-inputs', 'test-env'],
        '† The files, folders and variables that tests read where `plt` cannot observe them.',
      ],
      [['compile-inputs', 'compile-env'], '† The same, for modules, manuals and installers.'],
      ['trace-programs', '† `#f` switches [tracing](../tracing.md) off for the collection.'],
    ],
  },
  {
    title: 'Manuals',
    intro: 'See [Manuals](../manuals.md).',
    entries: [
      ['scribblings', 'The manuals, each with its source and optionally its flags, category and name.'],
      [
        'undocumented-exports',
        "† The exports that need no documentation. `'()` allows none, and `'all` turns the check off.",
      ],
    ],
  },
  {
    title: 'Shipping',
    intro: 'See [Shipping](../shipping.md) and [`.plt` archives](../archives.md#packing).',
    entries: [
      ['exe-modules', '† Modules that a standalone program loads by a computed name.'],
      ['exe-languages', '† The `#lang`s in which a standalone program loads files.'],
      [
        ['source-omit-files', 'source-keep-files'],
        "Files to leave out of a package's zip, and files to keep in it.",
      ],
      [
        ['pkg-desc', 'pkg-authors'],
        'The description and the authors in the catalog of `plt pkg create --catalog`.',
      ],
      [
        ['requires', 'conflicts'],
        'The collections that a `.plt` archive needs, and those that it cannot be installed with.',
      ],
    ],
  },
  {
    title: 'PLaneT packages',
    intro: 'See [PLaneT packages](../planet.md#the-lock).',
    entries: [
      ['required-core-version', 'The oldest Racket that the package works with.'],
      ['can-be-loaded-with', 'The older versions of the package that one program may load with this one.'],
      [
        [
          'blurb',
          'release-notes',
          'categories',
          'homepage',
          'primary-file',
          'doc.txt',
          'html-docs',
          'repositories',
        ],
        'Describe the package to a server. `plt planet create` warns if one is malformed.',
      ],
    ],
  },
];

const INTRO = `These are the fields of \`info.rkt\` that \`plt\` reads. Paths start from the info file's folder. A field marked † belongs to
\`plt\`, and \`raco\` ignores it. [Info files](../info-files.md) describes the language.

\`\`\`racket
#lang info
(define deps '("base"))
(define test-omit-paths '("scripts" #rx"[.]draft[.]rkt$"))
\`\`\``;

export const infoFieldsPage = (): string =>
  paragraphs('# Info fields', INTRO, ...renderSections('Field', INFO_FIELDS));
