// Files with processes, servers and temporary files of their own run side by side. Any other effect happens once, in
// the order of `raco test`.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { processesOf } from './harness/processes.ts';
import { holds, pltTest, shell, testedWorkspace } from './harness/test-runs.ts';

test('files with programs, servers, databases and C functions of their own overlap, and are forked', async () => {
  const file = holds(
    `(and (system "d=$(mktemp -d); echo 1 > $d/n; sleep 9 & kill $!; rm -r $d")
       (let*-values ([(server) (tcp-listen 0)] [(_ port __ ___) (tcp-addresses server #t)])
         (tcp-connect "localhost" port) (tcp-accept server) #t)
       (query-exec (sqlite3-connect #:database (make-temporary-file)) "create table t (n)")
       ((get-ffi-obj "abs" #f (_fun _int -> _int)) -1)
       (make-temporary-file (if (module-declared? ''plt-fork-server) "meet-fork~a" "meet~a"))
       (for/or ([_ 1000])
         (sleep 0.1)
         (< 1 (for/sum ([name (directory-list (find-system-path 'temp-dir))]) (if (regexp-match? #rx"^meet" name) 1 0)))))`,
    'racket/system racket/tcp ffi/unsafe db/base db/sqlite3',
  );
  const workspace = await testedWorkspace({
    'collects/own/a.rkt': file,
    'collects/own/b.rkt': file,
    'collects/own/c.rkt': file,
    '../tmp/keep': '',
  });
  const { passed, output } = await pltTest(workspace, ['-j', '2'], {
    env: { TMPDIR: workspace.path('../tmp') },
  });
  // The later ones run twice, since they have listed a folder that the first has left a file in.
  expect([...new Set(passed)], output).toEqual(['a', 'b', 'c']);
  expect(readdirSync(workspace.path('../tmp')).join()).toContain('meet-fork');
  await expect.poll(() => processesOf(workspace), { timeout: 20_000 }).toEqual([]);
});

test('a write by a program happens once and in order, and nothing goes on after it is refused', async () => {
  const logs = (name: string, delay: number) =>
    shell(`sleep ${delay}; echo ${name} >> log || echo refused >> log`);
  const workspace = await testedWorkspace({
    'collects/once/a.rkt': logs('a', 1),
    'collects/once/b.rkt': shell('test "$(cat log)" = a'),
    'collects/once/c.rkt': logs('c', 0),
    'collects/once/d.rkt': shell('! grep c log'),
    'collects/once/log': '',
  });
  const { failedInTheEnd, output } = await pltTest(workspace, ['-j', '4']);
  expect(failedInTheEnd, output).toEqual(['d']);
  expect(workspace.read('collects/once/log')).toBe('a\nc\n');
});

test('a file that looks for a process or a port sees those that the earlier files have left', async () => {
  const server = `(let ([server (tcp-listen 0)]) (define-values (_ port __ ___) (tcp-addresses server #t))
    (write-to-file port \\"port\\") (sync never-evt))`;
  const workspace = await testedWorkspace({
    'collects/left/1-start.rkt': shell(
      `racket -e "${server}" -- "$PWD/marked" & echo $! > pid; until test -s port; do sleep 0.1; done`,
    ),
    'collects/left/2-lacks.rkt': shell('! grep -qs "$PWD/marke[d]" /proc/[0-9]*/cmdline'),
    'collects/left/3-connects.rkt': holds(
      '(let-values ([(in out) (tcp-connect "localhost" (file->value "port"))]) #t)',
      'racket/tcp',
    ),
    'collects/left/4-stops.rkt': shell('kill $(cat pid)'),
  });
  const { failedInTheEnd, output } = await pltTest(workspace, ['-j', '4']);
  expect(failedInTheEnd, output).toEqual(['2-lacks']);
});

test('a file that compares times sees what an earlier file has touched', async () => {
  const workspace = await testedWorkspace({
    'collects/times/0-ages.rkt': shell('touch -d 2001-01-01 old; touch -d 2002-01-01 new'),
    'collects/times/2-compares.rkt': shell('test new -nt old'),
    'collects/times/new': '',
    'collects/times/old': '',
  });
  expect((await pltTest(workspace, ['-j', '2'])).failedInTheEnd).toEqual([]);
  workspace.write({ 'collects/times/1-touches.rkt': shell('touch old') });
  expect((await pltTest(workspace, ['-j', '2', '--no-cache'])).failedInTheEnd).toEqual(['2-compares']);
});

test('a program that looks at one time sees what an earlier file has touched', async () => {
  const workspace = await testedWorkspace({
    'collects/time/a.rkt': shell('touch -d 2001-01-01 cache'),
    'collects/time/b.rkt': shell('test -z "$(find cache -mtime +30)"'),
    'collects/time/cache': '',
  });
  expect((await pltTest(workspace, ['-j', '2'])).failedInTheEnd).toEqual(['b']);
  expect((await pltTest(workspace, ['-j', '2'])).failedInTheEnd).toEqual(['b']);
});

test('later files see what a process writes after the file that started it has ended', async () => {
  const workspace = await testedWorkspace({
    'collects/late/a.rkt': shell(
      '(until test -e go; do sleep 0.1; done; touch ready; sleep 600) >/dev/null 2>&1 &',
    ),
    'collects/late/b.rkt': shell('(sleep 3; touch go) >/dev/null 2>&1 &'),
    'collects/late/c.rkt': shell('for i in $(seq 60); do test -e ready && exit 1; sleep 0.1; done'),
  });
  expect((await pltTest(workspace, ['-j', '3'])).failedInTheEnd).toEqual(['c']);
});

test('a later file finds the temporary file that an earlier one has left', async () => {
  const workspace = await testedWorkspace({
    'collects/leak/a.rkt': holds('(begin (sleep 1) (make-temporary-file "leaked~a"))'),
    'collects/leak/b.rkt': holds(
      `(not (ormap (lambda (name) (regexp-match? #rx"^leaked" name)) (directory-list (find-system-path 'temp-dir))))`,
    ),
    '../tmp/keep': '',
  });
  const env = { TMPDIR: workspace.path('../tmp') };
  expect((await pltTest(workspace, ['-j', '2'], { env })).failedInTheEnd).toEqual(['b']);
});

test('a hard link to a shared file, and a lock on one, wait for their turn', async () => {
  const workspace = await testedWorkspace({
    'collects/turn/a.rkt': shell('sleep 1; d=$(mktemp -d); ln log $d/same; echo a >> $d/same; rm -r $d'),
    'collects/turn/b.rkt': holds('(equal? "" (file->string "log"))'),
    'collects/turn/c.rkt': shell('flock -n . sleep 1.5'),
    'collects/turn/d.rkt': shell('flock -n . sleep 1.5'),
    'collects/turn/log': '',
  });
  expect((await pltTest(workspace, ['-j', '4'])).failedInTheEnd).toEqual(['b']);
  expect(workspace.read('collects/turn/log')).toBe('a\n');
});

test('a fork goes on if it names a module that it has, under a custodian of its own', async () => {
  const names = (library: string) =>
    holds(
      `(parameterize ([current-custodian (make-custodian)])
         (dynamic-require '${library} #f) (module-declared? ''plt-fork-server))`,
      'racket/list',
    );
  const workspace = await testedWorkspace({
    'collects/named/has.rkt': names('racket/list'),
    'collects/named/lacks.rkt': names('racket/format'),
  });
  expect(await pltTest(workspace, ['-j', '1'])).toMatchObject({ passed: ['has'], failed: ['lacks'] });
});
