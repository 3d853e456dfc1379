// The fields of an info file that describe a package to a PLaneT server.
import { existsSync } from 'node:fs';
import type { Info } from '@plt/info-reader';
import { type Datum, itemsOf, symbolName, write } from '@plt/sexp';
import { join } from '@plt/system';
import { parseLoadRule, releaseNumber } from '../compatibility.ts';

const CATEGORIES =
  'devtools net media xml datastructures io scientific system ui metaprogramming planet misc';

/** What is wrong with a value, if anything. */
type Check = (value: Datum, directory: string) => string | undefined;

const expect =
  (wanted: string, test: (value: Datum) => boolean): Check =>
  (value) =>
    test(value) ? undefined : `should be ${wanted}, but is ${write(value)}`;

const isString = (value: Datum | undefined): boolean => value?.type === 'string';
const listOf = (test: (item: Datum) => boolean) => (value: Datum) => itemsOf(value)?.every(test) ?? false;
const stringThat = (test: (text: string) => boolean) => (value: Datum) =>
  value.type === 'string' && test(value.value);

/** Adds to a check of shape that the files which the value names are there. */
const naming =
  (shape: Check, files: (value: Datum) => (Datum | undefined)[]): Check =>
  (value, directory) => {
    const absent = files(value).flatMap((file) =>
      file?.type === 'string' && !existsSync(join(directory, file.value)) ? [write(file)] : [],
    );
    return (
      shape(value, directory) ?? (absent[0] && `names ${absent.join(', ')}, which the package does not have`)
    );
  };
const oneOrMany = (value: Datum): Datum[] => itemsOf(value) ?? [value];

const CHECKS: Record<string, Check> = {
  name: expect('a string', isString),
  version: expect('a string', isString),
  blurb: expect('a list of strings and X-expressions', listOf(isXexpr)),
  'release-notes': expect('a list of strings and X-expressions', listOf(isXexpr)),
  categories: expect(
    `a list of symbols out of (${CATEGORIES})`,
    listOf((item) => CATEGORIES.split(' ').includes(symbolName(item) ?? '')),
  ),
  homepage: expect(
    'a URL',
    stringThat((text) => URL.canParse(text) && new URL(text).host !== ''),
  ),
  'primary-file': naming(
    expect('a file name or a list of them', (value) => oneOrMany(value).every(isString)),
    oneOrMany,
  ),
  'doc.txt': naming(expect('a file name', isString), oneOrMany),
  'html-docs': naming(expect('a list of folder names', listOf(isString)), oneOrMany),
  scribblings: naming(
    expect(
      'a list of entries such as ("manual.scrbl" ())',
      listOf((entry) => isString(itemsOf(entry)?.[0])),
    ),
    (value) => oneOrMany(value).map((entry) => itemsOf(entry)?.[0]),
  ),
  'required-core-version': expect(
    'a version such as "8.7"',
    stringThat((text) => releaseNumber(text) !== undefined),
  ),
  'can-be-loaded-with': expect(
    'all, none, or a list such as (only (1 0)) or (all-except (1) (2 0))',
    (value) => parseLoadRule(value) !== undefined,
  ),
  repositories: expect(
    'a list out of "3xx" and "4.x"',
    listOf(stringThat((text) => ['3xx', '4.x'].includes(text))),
  ),
};

const IF_ABSENT: Record<string, string> = {
  blurb: 'the package has no description',
  categories: 'the package is listed under misc',
  'primary-file': 'a listing cannot say which module to require',
};

/** A warning for each field that is wrong, and for each absent one that a listing needs. */
export function checkMetadata(info: Info, directory: string): string[] {
  return Object.entries(CHECKS).flatMap(([field, check]) => {
    const value = info.get(field);
    if (!value)
      return IF_ABSENT[field] ? `${info.file}: there is no \`${field}\`, so ${IF_ABSENT[field]}` : [];
    const fault = check(value, directory);
    return fault === undefined ? [] : info.error(field, `\`${field}\` ${fault}`).message;
  });
}

function isXexpr(value: Datum): boolean {
  if (value.type !== 'list') return ['string', 'symbol', 'number'].includes(value.type);
  const [tag, ...body] = itemsOf(value) ?? [];
  const isAttribute = (item: Datum): boolean => {
    const [name, text, ...extra] = itemsOf(item) ?? [];
    return name?.type === 'symbol' && isString(text) && extra.length === 0;
  };
  const children = body[0] && listOf(isAttribute)(body[0]) ? body.slice(1) : body;
  return tag?.type === 'symbol' && children.every(isXexpr);
}
