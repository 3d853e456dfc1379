import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, locate, readAll, ReadError, write } from '../src/index.ts';
import { askRacket } from './ask-racket.ts';
import { SYNTAX_CASES } from './syntax-cases.ts';

const READ_ALL = '(lambda (text) (for/list ([datum (in-port read (open-input-string text))]) datum))';

function rewritten(text) {
  try {
    return readAll(text, 'case.rkt').map(write);
  } catch (error) {
    if (error instanceof ReadError) return null;
    throw error;
  }
}

function disagreements(texts) {
  const answers = askRacket(
    `(lambda (text) (map (lambda (datum) (format "~s" datum)) (${READ_ALL} text)))`,
    texts,
  );
  return texts
    .map((text, index) => ({ text, ours: rewritten(text), racket: answers[index] }))
    .filter(({ ours, racket }) => JSON.stringify(ours) !== JSON.stringify(racket));
}

function joined(pieces, maxLength, numRuns) {
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength, size: 'max' });
  return fc.sample(text, { seed: 7, numRuns }).map((parts) => parts.join(''));
}

test('every kind of syntax is read, written or refused as Racket does', () => {
  expect(disagreements(SYNTAX_CASES)).toEqual([]);
});

test('random runs of punctuation are read or refused as Racket does', () => {
  const pieces = [
    ...'(())[]  ..\'`,;\n"|\\aB1',
    '#;',
    '#|',
    '|#',
    '#(',
    '#\\',
    '#:',
    '#t',
    '#&',
    '#ciB',
    '#ci(',
    ' . ',
    ',@',
  ];
  expect(disagreements(joined(pieces, 8, 10_000))).toEqual([]);
});

test('random number-like tokens mean what they mean in Racket', () => {
  const tokens = joined([...'1123..//+-+-ei#', '10', '+inf.0'], 6, 4000);
  const prefixes = ['', '', '', '#e', '#i', '#x', '#o'];
  expect(disagreements(tokens.map((token, index) => prefixes[index % prefixes.length] + token))).toEqual([]);
});

test('floating-point numbers are written as Racket writes them', () => {
  const doubles = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 7, numRuns: 500 });
  const scaled = [1, 1.5, 1.2345678, 1.234567890123456].flatMap((digits) =>
    Array.from({ length: 40 }, (_, index) => `${digits}e${index - 15}`),
  );
  expect(disagreements([...doubles.map((value) => value.toExponential()), ...scaled])).toEqual([]);
});

test('values with several spellings are written so that Racket reads an equal one', () => {
  const texts = ['1@2', '#e1@2', '#x1@a', '#hash((b . 1) (a . #hash((1 . 2) ("x" . 3))))', '#s((a b 1) 1 2)'];
  const same = `(lambda (texts) (apply equal? (map ${READ_ALL} texts)))`;
  const pairs = texts.map((text) => [text, rewritten(text).join(' ')]);
  expect(askRacket(same, pairs)).toEqual(texts.map(() => true));
});

test('any text survives as a string, a symbol or a keyword that Racket reads', () => {
  const unit = fc.oneof(fc.constantFrom(...'|\\"#.1 ;()\n\0%'), fc.string({ unit: 'binary', maxLength: 1 }));
  const names = fc.sample(fc.string({ unit, maxLength: 5 }), { seed: 7, numRuns: 2000 });
  const texts = names.map((name) =>
    [
      { type: 'string', value: name },
      { type: 'symbol', name },
      { type: 'keyword', name },
    ]
      .map(write)
      .join(' '),
  );
  const parts = `(lambda (text)
    (map (lambda (convert datum) (convert datum)) (list values symbol->string keyword->string) (${READ_ALL} text)))`;
  expect(askRacket(parts, texts)).toEqual(names.map((name) => [name, name, name]));
});

test('damaged UTF-8 decodes as in Racket', () => {
  const byte = fc.constantFrom(
    0x41,
    0x80,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc3,
    0xe0,
    0xe9,
    0xed,
    0xf0,
    0xf4,
    0xf8,
    0xff,
  );
  const inputs = fc.sample(fc.array(byte, { maxLength: 8 }), { seed: 7, numRuns: 2000 });
  const decode =
    '(lambda (codes) (list->string (for/list ([c (in-port read-char (open-input-bytes (apply bytes codes)))]) c)))';
  expect(inputs.map((codes) => decodeText(Uint8Array.from(codes), 'case.rkt'))).toEqual(
    askRacket(decode, inputs),
  );
});

test('lines and columns are counted as in Racket', () => {
  const texts = joined(['\n', '\r', '\r\n', '\t', ' ', 'a', 'λ', '😀'], 10, 500);
  const end = `(lambda (text)
    (define in (open-input-string text))
    (port-count-lines! in)
    (read-string 100 in)
    (define-values (line column position) (port-next-location in))
    (hasheq 'file "f" 'line line 'column column))`;
  expect(texts.map((text) => locate(text, text.length, 'f'))).toEqual(askRacket(end, texts));
});
