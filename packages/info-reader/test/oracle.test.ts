import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError, write } from '@plt/sexp';
import { afterAll, expect, test } from 'vitest';
import { askRacket } from '../../sexp/test/ask-racket.ts';
import { getInfo } from '../src/index.ts';

const scratch = mkdtempSync(join(tmpdir(), 'plt info é-'));
afterAll(() => rmSync(scratch, { recursive: true }));
const env = { PLT_INFO_ALLOW_VARS: 'TALLY_SHOWN;TALLY_UNSET', TALLY_SHOWN: 'yes', TALLY_HIDDEN: 'no' };

// Both sides describe values in one form, which keeps paths apart and puts hash tables in order.
const RACKET_FIELDS = `(lambda (folder)
  (define (describe value)
    (cond [(pair? value) (list (describe (car value)) (describe (cdr value)))]
          [(hash? value) (hasheq 'equal (hash-equal? value) 'entries
                           (for/hasheq ([(key value) value]) (values (string->symbol (format "~s" key)) (describe value))))]
          [else (format "~s" value)]))
  (define info ((dynamic-require 'setup/getinfo 'get-info/full) folder))
  (define file (findf file-exists? (list (build-path folder "info.rkt") (build-path folder "info.ss"))))
  (for/list ([field ((dynamic-require file '#%info-domain))])
    (list (symbol->string field) (describe (info field)))))`;

function describe(datum) {
  if (datum.type === 'list') {
    return datum.items.reduceRight(
      (rest, item) => [describe(item), rest],
      datum.tail ? describe(datum.tail) : '()',
    );
  }
  if (datum.type !== 'hash') return write(datum);
  const entries = Object.fromEntries(datum.entries.map(([key, value]) => [write(key), describe(value)]));
  return { equal: datum.kind === 'hash', entries };
}

function ourFields(folder) {
  try {
    const info = getInfo(folder, { env });
    return info.fields.map((field) => [field, describe(info.get(field))]);
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  }
}

/** Checks each file against Racket, and gives Racket's answers. */
function compare(contents) {
  const folders = contents.map((content) => {
    const folder = mkdtempSync(join(scratch, 'case-'));
    writeFileSync(join(folder, 'info.rkt'), content);
    return folder;
  });
  const answers = askRacket(RACKET_FIELDS, folders, env);
  folders.forEach((folder, index) =>
    expect.soft(ourFields(folder), String(contents[index])).toEqual(answers[index]),
  );
  return answers;
}

const lines = (text) => text.trim().split(/\s*\n\s*/);
const field = (expression) =>
  `#lang info\n(define l '(1 2)) (define h (hash 'a l "b" 2))\n(define x ${expression})`;

test('every field of every info file of the installed Racket equals what get-info/full gives', () => {
  const search = `(lambda (_)
    (define (ask name) ((dynamic-require 'setup/dirs name)))
    (for*/list ([root (cons (ask 'find-collects-dir) (ask 'get-pkgs-search-dirs))] #:when (directory-exists? root)
                [file (in-directory root)] #:when (regexp-match? #rx"/info[.](rkt|ss)$" file))
      (path->string (simplify-path (build-path file 'up) #f))))`;
  const [folders] = askRacket(search, [0]);
  expect(folders.length).toBeGreaterThan(100);
  const answers = askRacket(RACKET_FIELDS, folders, env);
  expect(answers).not.toContain(null);
  folders.forEach((folder, index) => expect(ourFields(folder), folder).toEqual(answers[index]));
});

test('every form and procedure of the language gives the value that Racket gives', () => {
  const expressions = lines(`
    (list 1.50 #\\a #"b" #(c d) #&e #rx"f" '#:g #hasheq((a . 1)) #s(p 1))
    (list (if #f 1 2) (if '() 1 (car 0)) ((if #t car cdr) l))
    (list (cons 1 2) (cons 0 l) (car l) (cdr l) (cdr '(1 . 2)) (cdr '(1 2 . 3)) (reverse l))
    (list (list* 1) (list* 1 2 l) (list* 1 2) (append) (append 1) (append l l 3) (append '() l))
    (list (equal? l '(1 2)) (equal? 1 1.0) (equal? 1/2 2/4) (equal? "a" 'a) (equal? h (hash "b" 2 'a l)))
    (list (string-append) (string-append "a" "λ"))
    (list (make-immutable-hash) (make-immutable-hash '((a . 1) (b 2) (a . 3))) (hash-clear h) (hash-remove h "b"))
    (list (hash-set h 'a 0) (hash-set* h 1 2 3 4) (hash-set #hasheq() 'a 1) (hash-remove h 0))
    (list (hash-update h 'a reverse) (hash-update h 'z list 0) (hash-update h 'z list list))
    (list (build-path "a" 'up "b/" 'same "c//d") (build-path "/" "a") (path->string (build-path (build-path 'up) "b")))
    (list (system-library-subpath) (system-library-subpath #f) (system-library-subpath '3m))
    (list (getenv "TALLY_SHOWN") (getenv "TALLY_HIDDEN") (getenv "TALLY_UNSET"))
    \`(a ,l ,@l (,@l . b) (b . ,l) (,@l ,@3) #(,l ,@l) #&,l #s(p ,l) #hash((k . ,l)) ,@'())
    \`(a \`(b ,(c ,l ,@l) ,,@l ,@,l) quasiquote)
    (list (#%app list 1) (#%datum . a))
  `);
  expect(compare(expressions.map(field))).not.toContain(null);
});

test('expressions that Racket refuses are refused', () => {
  const expressions = lines(`
    (car '()) | (cdr 1) | (cons 1) | (list*) | (append 1 l) | (reverse '(1 . 2)) | (string-append "a" 'b) | (hash 1)
    (hash-set l 1 2) | (hash-update h 'z list) | (make-immutable-hash l) | (build-path "a" "/b") | (build-path "")
    (path->string "a") | (getenv 'a) | (system-library-subpath 'x) | (collection-path "no-such-collection")
    (if 1 2) | (quote) | (quote a b) | () | (list . l) | ("a" "b") | #:a | x | y | ,l | \`,@l | \`(,@1 2) | \`(unquote)
    (lambda () 1) | (+ 1 2) | constructor
  `).flatMap((line) => line.split(' | '));
  expect(compare(expressions.map(field))).toEqual(expressions.map(() => null));
});

test('every spelling of the module reads as in Racket', () => {
  const body = '(define name "Tally") (define hash (list name)) (define again hash)';
  const languages = lines(`
    info
    setup/infotab
    (lib "infotab.ss" "setup")
    (lib "infotab.rkt" "setup")
    (lib "setup/infotab.ss")
    (lib "setup/infotab.rkt")
    (lib "main.rkt" "info")`);
  const starts = [
    '#lang info',
    '#lang setup/infotab',
    '#!info',
    ';; note\n#lang info',
    '#reader setup/infotab/lang/reader',
  ];
  const answers = compare([
    ...languages.map((language) => `(module info ${language} ${body})`),
    ...starts.map((start) => `${start}\n${body}`),
    `(module info info (#%module-begin ${body}))`,
    '#lang info',
  ]);
  expect(answers).not.toContain(null);
});

test('files that Racket finds malformed are refused', () => {
  const contents = [
    ...[
      '',
      '(define a 1)',
      '#lang racket/base',
      '(module other info)',
      '(module info racket)',
      '(module info info) 1',
    ],
    ...[
      '(define a 1) (define a 2)',
      '(define (f) 1)',
      '(define a)',
      '"a"',
      '(require racket)',
      '(define a',
    ].map((body) => `#lang info\n${body}`),
    Buffer.from('\uFEFF#lang info', 'utf16le'),
  ];
  expect(compare(contents)).toEqual(contents.map(() => null));
});

test('a byte-order mark, CRLF, CR and Latin-1 give what Racket gives', () => {
  const text = '#lang info\n; café\n(define name "Zoë\nà côté")\n(define blurb #<<END\nx\nEND\n)\n';
  const answers = compare([
    `\uFEFF${text}`,
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    Buffer.from(text, 'latin1'),
  ]);
  expect(answers).not.toContain(null);
});

test('info.rkt is preferred to info.ss, and a folder by that name is passed over', () => {
  const folder = mkdtempSync(join(scratch, 'both-'));
  expect(getInfo(folder)).toBeUndefined();
  writeFileSync(join(folder, 'info.ss'), '#lang info (define name "old")');
  expect(getInfo(join(folder, 'info.ss'))).toBeUndefined();
  mkdirSync(join(folder, 'info.rkt'));
  expect(getInfo(folder).string('name')).toBe('old');
  rmSync(join(folder, 'info.rkt'), { recursive: true });
  writeFileSync(join(folder, 'info.rkt'), '#lang info (define name "new")');
  expect(getInfo(folder).string('name')).toBe('new');
});
