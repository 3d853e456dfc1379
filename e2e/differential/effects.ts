// Test files with effects, of which some are their own, and some meet other files in a file, a database or a port.
import { base } from '../harness/sources.ts';
import type { Dice } from '../model/changes.ts';

/** What the files write in their folder. */
export const SHARED_FILES = ['log', 'flag', 'rows.db'];

export const EFFECT_LIBRARY = base(`(require racket/port racket/system racket/tcp db/base db/sqlite3)
  (provide (all-defined-out))
  (define (shell line) (with-output-to-string (lambda () (system line))))
  (define (echo port)
    (define server (tcp-listen port 4 #t "127.0.0.1"))
    (define-values (_ chosen __ ___) (tcp-addresses server #t))
    (define-values (in out) (tcp-connect "127.0.0.1" chosen))
    (write 'hello out) (close-output-port out)
    (let-values ([(in out) (tcp-accept server)]) (sleep 0.1) (tcp-close server) (read in)))
  (define (add-row! file)
    (define database (sqlite3-connect #:database file #:mode 'create))
    (query-exec database "create table if not exists t (n)")
    (query-exec database "insert into t values (1)")
    (query-value database "select count(*) from t"))`);

const OWN = [
  '(shell "echo own")',
  '(shell "d=$(mktemp -d); echo ID > $d/n; cat $d/n; rm -r $d")',
  '(shell "sleep 5 & kill $!")',
  '(echo 0)',
  "(add-row! 'memory)",
  '(let ([file (make-temporary-file)]) (begin0 (add-row! file) (delete-file file)))',
  '(sleep 0.2)',
];

const READING = [
  '(shell "cat log 2> /dev/null")',
  '(shell "ls flag rows.db 2> /dev/null")',
  '(and (file-exists? "log") (file->string "log"))',
  '(when (file-exists? "flag") (exit 1))',
  '(unless (system "test -s log") (exit 2))',
];

const WRITING = [
  '(shell "echo ID >> log")',
  '(display-to-file "ID\\n" "log" #:exists \'append)',
  '(shell "touch flag")',
  '(shell "rm -f flag")',
  '(shell "touch flag; sleep 0.2; rm flag")',
  '(add-row! "rows.db")',
  '(echo PORT)',
];

export function effectProgram(dice: Dice, id: number, port: number): string {
  const kinds = dice.pick([[OWN], [OWN, READING], [OWN, READING, WRITING], [READING, WRITING]]);
  const steps = Array.from({ length: 2 + dice.below(4) }, () => `(writeln ${dice.pick(dice.pick(kinds))})`);
  return base(`(module+ test (require racket/file racket/system "effects.rkt")
  (displayln "file ID")\n  ${steps.join('\n  ')})`)
    .replaceAll('ID', String(id))
    .replaceAll('PORT', String(port));
}
