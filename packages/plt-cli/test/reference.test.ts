// The generated pages of the manual are current, and the tables behind them agree with the source.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import published from '../../../e2e/published.json' with { type: 'json' };
import { CHECKOUT, listSources } from '../../../tools/package/checkout.ts';
import { INFO_FIELDS } from '../../../tools/reference/info-fields.ts';
import { namesIn } from '../../../tools/reference/markdown.ts';
import { formatted, PAGES } from '../../../tools/reference/pages.ts';
import { VARIABLES } from '../../../tools/reference/variables.ts';

const read = (file: string) => readFileSync(join(CHECKOUT, file), 'utf8');
const sources = listSources().map(read);
const matches = (texts: string[], pattern: RegExp) => [
  ...new Set(texts.flatMap((text) => [...text.matchAll(pattern)].map((match) => match[1]))),
];

test.each(Object.keys(PAGES))('%s is what its definitions give', async (file) => {
  expect(read(file), 'this page is stale; run `npm run reference`').toBe(
    await formatted(file, PAGES[file]()),
  );
});

test('every published flag is under its command', () => {
  const sections = read('docs/reference/commands.md').split(/^#+ /m);
  const flags = published.flatMap((name) => {
    const [, command, flag] = /^command (plt .*) (-\S+)$/.exec(name) ?? [];
    return flag && !['-h', '--help'].includes(flag) ? { command, flag } : [];
  });
  const isListed = ({ command, flag }: (typeof flags)[number]) =>
    sections.some((text) => text.startsWith(`\`${command}\``) && text.split(/[`, ]/).includes(flag));
  expect(flags.length).toBeGreaterThan(100);
  expect(flags.filter((each) => !isListed(each))).toEqual([]);
});

/** Hyphenated words that are no fields, in the files that read fields. */
const NOT_FIELDS = [
  'file-replace',
  'use-pkg-name',
  'shared-files',
  'foreign-libs',
  'man-pages',
  'p-limit',
  'pkgs-all',
];

// A field's name often reaches `info.get` through a variable. So in a file that reads fields, every hyphenated string
// is taken for one, and a template such as `copy-${kind}` for all the names that it fits.
test('the table of info fields has each field that the source reads, and no other', () => {
  const call = /\b(?:info|own)\??\.(?:get|strings?|error|location|fields\.includes)\(\s*/;
  const readers = sources.filter((text) => call.test(text));
  const found = [
    ...matches(readers, new RegExp(`${call.source}'([^']+)'`, 'g')),
    ...matches(readers, /'([a-z]+(?:-[a-z]+)+)'/g),
    ...matches(sources, /_FIELD = '([^']+)'/g),
  ];
  const listed = namesIn(INFO_FIELDS);
  const templates = matches(readers, /`(\$\{\w+\}(?:-[a-z]+)+|[a-z]+-\$\{\w+\})`/g);
  const fits = (template: string, name: string) =>
    new RegExp(`^${template.replace(/\$\{\w+\}/, '.+')}$`).test(name);
  expect(
    [
      ...found.filter((name) => !listed.includes(name) && !NOT_FIELDS.includes(name)),
      ...templates.filter((template) => !listed.some((name) => fits(template, name))),
    ],
    'add these to tools/reference/info-fields.ts, or to NOT_FIELDS',
  ).toEqual([]);
  const isRead = (name: string) =>
    templates.some((template) => fits(template, name)) ||
    sources.some((text) => text.includes(`'${name}'`) || text.includes(`  ${name}: expect(`));
  expect(
    listed.filter((name) => !isRead(name)),
    'the source no longer reads these',
  ).toEqual([]);
});

/** Constants, and variables that only pass between our own processes. */
const NOT_SETTINGS = ['PLT_BUILD_ID', 'PLT_SCHEME', 'PLT_GIT_USERNAME', 'PLT_GIT_PASSWORD'];

test('the table of variables has each PLT variable that the source reads, and no other', () => {
  // A name that ends in `_` is a prefix, which the source completes.
  const found = matches(sources, /\b(PLT_[A-Z][A-Z_]*|(?<=env\.|getenv ")PLT[A-Z]+)/g);
  const listed = namesIn(VARIABLES).filter((name) => name.startsWith('PLT'));
  const fits = (word: string, name: string) => (word.endsWith('_') ? name.startsWith(word) : name === word);
  expect(
    found.filter((word) => !NOT_SETTINGS.includes(word) && !listed.some((name) => fits(word, name))),
    'add these to tools/reference/variables.ts, or to NOT_SETTINGS',
  ).toEqual([]);
  const isRead = (name: string) =>
    found.some((word) => fits(word, name)) || sources.some((text) => text.includes(name));
  expect(
    listed.filter((name) => !isRead(name)),
    'the source no longer reads these',
  ).toEqual([]);
});
