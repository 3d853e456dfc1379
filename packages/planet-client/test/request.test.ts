import { readAll, UserError } from '@plt/sexp';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatRequest, parsePlanetRequest } from '../src/index.ts';
import { request, sandbox } from './sandbox.ts';

const word = fc.stringMatching(/^[a-z][a-zA-Z0-9_+-]{0,5}$/);
const number = fc.nat(30);
const major = fc.integer({ min: 1, max: 30 });
const optional = (arbitrary) => fc.option(arbitrary, { nil: '', freq: 3 });
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));

const shortMinor = join(fc.oneof(fc.constantFrom('', '>=', '<=', '='), join(number, '-')), number);
const shortPackage = join(word, '/', word, optional(join(':', major, optional(join(':', shortMinor)))));
const folders = join(optional(join('/', word)), optional(join('/', word)));
const suffix = fc.constantFrom('.rkt', '.ss', '.scm');
const longMinor = fc.oneof(
  number,
  join('(', fc.oneof(number, fc.constantFrom('=', '+', '-')), ' ', number, ')'),
);
const longPackage = join(
  ...['("', word, '" "', word, optional(fc.constant('.plt')), '"'],
  ...[optional(join(' ', number, optional(join(' ', longMinor)))), ')'],
);
const modulePath = fc.oneof(
  join('(planet ', shortPackage, folders, ')'),
  join('(planet "', shortPackage, folders, '")'),
  join('(planet "', shortPackage, folders, '/', word, suffix, '")'),
  join(
    '(planet "',
    word,
    folders,
    optional(suffix),
    '" ',
    longPackage,
    optional(join(' "', word, folders, '"')),
    ')',
  ),
);

test("every form of request means what it means to Racket's parser", async () => {
  const { run, write } = await sandbox();
  const forms = fc.sample(modulePath, { seed: 7, numRuns: 600 });
  write({
    'forms.rktd': forms.join('\n'),
    'parse.rkt': `#lang racket/base
      (require racket/port racket/string planet/private/parsereq planet/private/data)
      (for ([form (call-with-input-file "forms.rktd" (lambda (in) (port->list read in)))])
        (define parsed (spec->req form #f))
        (define spec (request-full-pkg-spec parsed))
        (displayln (list (module-path? form) (car (pkg-spec-path spec)) (pkg-spec-name spec) (pkg-spec-maj spec)
                         (pkg-spec-minor-lo spec) (pkg-spec-minor-hi spec)
                         (string-join (append (request-path parsed) (list (request-file parsed))) "/"))))`,
  });
  const theirs = (await run('racket', ['parse.rkt'])).replaceAll('.ss)', '.rkt)').trim().split('\n');
  const ours = forms.map(request).map(({ owner, name, major, minMinor, maxMinor, path }) => {
    return `(#t ${owner} ${name} ${major ?? '#f'} ${minMinor} ${maxMinor ?? '#f'} ${path})`;
  });
  expect(ours).toEqual(theirs);
});

test('a formatted request reads back as itself, and is plain JSON', () => {
  fc.assert(
    fc.property(modulePath, (form) => {
      const parsed = request(form);
      expect(request(formatRequest(parsed))).toEqual(parsed);
      expect(JSON.parse(JSON.stringify(parsed))).toStrictEqual(parsed);
    }),
    { seed: 7, numRuns: 500 },
  );
  expect(formatRequest(request('(planet "b.ss" ("ann" "tally.plt" 1 2) "a")'))).toBe(
    '(planet ann/tally:1:>=2/a/b)',
  );
});

test('the version may be a list of its own, as in the first grammar', () => {
  expect(request('(planet "a.ss" ("ann" "tally.plt" (1 (= 2))))')).toEqual(request('ann/tally:1:=2/a'));
});

test.each([
  ['(planet)', 'is not a PLaneT module path'],
  ['(planet ann)', 'does not name a PLaneT package'],
  ['(planet ann/tally:0)', 'major versions start at 1'],
  ['(planet ann/tally:x)', 'must be a natural number'],
  ['(planet ann/tally:1:>2)', 'is not a range of minor versions'],
  ['(planet ann/tally/)', 'is not the path of a module'],
  ['(planet "a.rkt" "tally.plt")', 'does not name a PLaneT package'],
  ['(planet "a.rkt" ("ann" "tally.plt") 1 0)', "version numbers go inside the package's list"],
  ['(planet "a.rkt" ("ann" "tally.plt" 1.0))', 'must be a natural number, not 1.0'],
  ['(planet "a.rkt" ("ann" "tally.plt" 1 (> 2)))', 'is not a range of minor versions'],
  ['(planet "a.rkt" ("ann" "tally.plt" 1 2 3))', 'a major and a minor part at most'],
  ['(planet "a.rkt" (".." "tally.plt"))', 'cannot be a PLaneT owner'],
  ['(planet "../a.rkt" ("ann" "tally.plt"))', 'is not the path of a module'],
])('%s is refused', (form, message) => {
  const parse = () => parsePlanetRequest(readAll(form, 'test')[0]);
  expect(parse).toThrow(UserError);
  expect(parse).toThrow(message);
});
