import { UserError } from '@plt/sexp';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { askRacket } from '../../sexp/test/ask-racket.ts';
import { compileRegexp } from '../src/index.ts';

const SUBJECTS = [
  '',
  'a',
  'aab',
  'Ab',
  'abab',
  'b\na\n',
  'a.tmp.rkt',
  'x/d1 w',
  'a{2}',
  '[-]^\\',
  'Éλ😀',
  '\v\t\u00a0',
];
const compile = (syntax, source, bytes = false) => compileRegexp({ type: 'regexp', syntax, source, bytes });

function ourMatches([syntax, source]) {
  try {
    const pattern = compile(syntax, source);
    return SUBJECTS.map((subject) => pattern.exec(subject)?.[0] ?? false);
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  }
}

function compare(sources) {
  const cases = sources.flatMap((source) => [
    ['rx', source],
    ['px', source],
  ]);
  const matches = `(lambda (question)
    (define pattern ((if (equal? (car question) "rx") regexp pregexp) (cadr question)))
    (for/list ([subject (cddr question)]) (cond [(regexp-match pattern subject) => car] [else #f])))`;
  const answers = askRacket(
    matches,
    cases.map((pair) => [...pair, ...SUBJECTS]),
  );
  return cases.map((pair, index) => ({ pair, ours: ourMatches(pair), racket: answers[index] }));
}

const differs = ({ ours, racket }) => JSON.stringify(ours) !== JSON.stringify(racket);

test('each construct matches, or is refused, as in Racket', () => {
  const sources = String.raw`
    \.tmp\.rkt$ [.]rkt$ ^a+b? a*? .+ (?m:^a$) (?m:.+) (?-s:.+) (?i:aB) (?i:[a-b]+) (?i:é) (?i:a(?-i:b)) (?i:[^a]+)
    a|b| (ab)\1 (?>a*)ab (?>a)(b)a\1 a(?=b) a(?!a). (?<=a)b (?<!a)b a{2} a{1,} a{,1}b a{} \d\s\w \D+ \S+ \W+ \bw \Bb
    [\d\s]+ [^\S]+ [\w-]+ []-]+ [^]a]+ [-a]+ [a\]+ [[:alpha:]]+ [[:space:]]+ [^[:digit:][:upper:]]+ [[:print:]]+
    \p{Lu} \P{Ll}+ \p{^Ll}+ \p{L&}+ x/d 😀 \\ \q ( ) [a [b-a] * a** (?x:a) ] } \2`;
  expect(compare(sources.trim().split(/\s+/)).filter(differs)).toEqual([]);
});

test('random patterns that Racket accepts match the same text', () => {
  const pieces = [...'aabA.^$|*+?[]-', '(a|b)', '(?i:a)', '[^a]', '\\w', '\\.', '{2}', '(?m:$)', '[a-c]'];
  const patterns = fc.sample(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), {
    seed: 7,
    numRuns: 2000,
  });
  const accepted = compare(patterns.map((parts) => parts.join(''))).filter(({ racket }) => racket);
  expect(accepted.length).toBeGreaterThan(1000);
  expect(accepted.filter(differs)).toEqual([]);
});

test('a byte pattern matches the UTF-8 of a name', () => {
  expect(compile('rx', '^caf\xc3\xa9$', true).test('café')).toBe(true);
});

test('a conditional group is refused by name', () => {
  expect(() => compile('rx', '(a)?(?(1)b|c)')).toThrow(
    '#rx"(a)?(?(1)b|c)": conditional groups are not supported',
  );
});
