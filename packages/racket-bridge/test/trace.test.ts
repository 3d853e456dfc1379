import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, extname, join, relative } from 'node:path';
import { Store } from '@plt/result-store';
import { readAll } from '@plt/sexp';
import { sha1 } from '@plt/workspace-files';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { buildRefuser, REFUSALS } from '../../../tools/sandbox/refuse-seccomp.ts';
import { parseObservation, Programs, PROGRAMS_FOLDER, versionOf } from '../src/index.ts';

const top = realpathSync(mkdtempSync(join(tmpdir(), 'plt-trace-')));
const PRELUDE = `#lang racket/base
(require racket/system)
(define (sh line) (unless (system line) (error "failed:" line)))
`;
/** The tracer is the parent of the Racket that started this shell. */
const TRACER = "$(cut -d' ' -f4 /proc/$PPID/stat)";

let racket: string[];
let runs = 0;

beforeAll(async () => {
  const programs = new Programs(top, new Store(top, {}, { bypass: true, warn: () => undefined }));
  racket = ['racket', ...(await programs.argumentsFor({ identity: '' }, 'tests/observed-program'))];
  buildRefuser(join(top, 'refuse'));
  writeFileSync(join(top, 'old.txt'), 'old');
  writeFileSync(join(top, 'older.txt'), 'older');
});
afterAll(() => rmSync(top, { recursive: true, force: true }));

/** Runs Racket code in a new folder with these files. `before` is a shell line that runs there first, untraced. */
async function observe(code: string, { files = {}, before = '', through = [] as string[], env = {} } = {}) {
  const folder = join(top, String(runs++));
  mkdirSync(folder);
  for (const [name, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  if (before) execFileSync('sh', ['-c', before], { cwd: folder });
  writeFileSync(`${folder}.rkt`, PRELUDE + code);
  const [program, ...args] = [...through, ...racket, `${folder}.rkt`, `${folder}.report`];
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...process.env, PLTADDONDIR: top, ...env },
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += String(chunk)));
  const [status, signal] = (await once(child, 'close')) as [number | null, string | null];
  const report = existsSync(`${folder}.report`)
    ? readAll(readFileSync(`${folder}.report`, 'utf8'))[0]
    : undefined;
  const seen = parseObservation(report);
  const local = (paths: string[]) =>
    paths
      .filter((path) => path.startsWith(`${folder}/`))
      .map((path) => relative(folder, path))
      .sort();
  const read = (kind: string) =>
    local(seen.paths.filter((each) => each.kind === kind).map(({ path }) => path));
  const valueOf = (kind: string, path: string) =>
    seen.paths.find((each) => each.kind === kind && each.path === join(folder, path))?.value;
  return { folder, pid: Number(child.pid), status, signal, output, seen, local, read, valueOf };
}

const shell = (line: string) => `(sh ${JSON.stringify(line)})`;

describe('the tracer sees', () => {
  test('nothing of pure Racket, and is not even compiled for it', async () => {
    const { seen, output } = await observe('(require racket/random net/url) (display (file-exists? "a"))');
    expect([output, seen.effects, seen.traced]).toEqual(['#f', [], undefined]);
    const ofTracer = readdirSync(join(top, PROGRAMS_FOLDER)).filter((name) => /^tracer-\w+\./.test(name));
    expect(ofTracer.map((name) => extname(name))).toEqual(['.rktl']);
  });

  test('a call of the bindings to macOS that `net/url` loads, but not their loading', async () => {
    const bindings = `#lang racket/base
(require ffi/unsafe)
(provide connect)
(define connect (get-ffi-obj "getpid" #f (_fun -> _int)))
(void (connect))`;
    const options = { files: { 'collects/net/osx-ssl.rkt': bindings }, env: { PLT_TRACE: '0' } };
    const load =
      '(define connect (dynamic-require (path->complete-path "collects/net/osx-ssl.rkt") \'connect))';
    expect((await observe(load, options)).seen.effects).toEqual([]);
    const { seen, output, pid } = await observe(`${load} (display (connect))`, options);
    expect([seen.effects, output]).toEqual([['foreign'], String(pid)]);
  });

  test('what a shell opens, probes, lists and runs, from any folder and through links', async () => {
    const line =
      'cd sub; cat ../a link/../x 3<up </dev/fd/3; ls ../d; test -e absent; PATH=../none:../bin:$PATH tool $MY_NAME';
    const files = {
      a: 'A',
      b: 'B',
      'd/e/f': '',
      'd/x': 'X',
      'sub/g': '',
      'bin/tool': '#!../inter\n',
      inter: '#!/bin/sh\n',
      unread: '',
    };
    const run = await observe(shell(line), { files, before: 'ln -s ../d/e sub/link; ln -s ../b sub/up' });
    expect([run.status, run.seen.effects, run.seen.traced?.code]).toEqual([0, [], 'program']);
    expect(run.read('file')).toEqual(['a', 'b', 'bin/tool', 'd/x', 'inter', 'sub/up']);
    expect([run.read('list'), run.read('link')]).toEqual([['d'], expect.arrayContaining(['sub/link'])]);
    expect([run.valueOf('kind', 'sub/absent'), run.valueOf('kind', 'none/tool')]).toEqual(['', '']);
    expect(run.seen.paths.some(({ kind, path }) => kind === 'file' && /\/ld-linux/.test(path))).toBe(true);
    expect(run.seen.traced?.words).toContain('MY_NAME');
  });

  test('writes, and what a path held before them, whoever of Racket and its children comes first', async () => {
    const code = `(with-output-to-file "by-racket" (lambda () (display "r")))
      ${shell('cat by-racket > by-child; echo 2 >> log; cat log; mv from to; cat to; rm gone; mkdir -p d new; echo > new/f; : > emptied; ln -s kept l; chmod +x kept')}
      (display (call-with-input-file "by-child" read-line))`;
    const run = await observe(code, {
      files: { log: '1\n', from: 'F', gone: '', 'd/f': '', emptied: 'E', kept: 'K' },
    });
    expect(run.output).toBe('1\n2\nFr');
    expect(run.local(run.seen.written)).toEqual([
      'by-child',
      'by-racket',
      'emptied',
      'from',
      'gone',
      'kept',
      'l',
      'log',
      'new',
      'new/f',
      'to',
    ]);
    expect(run.read('file').filter((name) => name !== 'gone')).toEqual(['from', 'kept', 'log']);
    expect([run.valueOf('file', 'log'), run.valueOf('file', 'from'), run.valueOf('mode', 'kept')]).toEqual([
      sha1('1\n'),
      sha1('F'),
      String(0o644),
    ]);
  });

  test('make and a C compiler, and then the library as it opens a file', async () => {
    const files = {
      Makefile: 'libx.so: x.c\n\t@cc -shared -fPIC -o $@ x.c\n',
      'x.c': '#include "x.h"\n#include <stdio.h>\nint first(void) { return fgetc(fopen(NAME, "r")); }',
      'x.h': '#define NAME "data"',
      data: 'D',
    };
    const code = `(require ffi/unsafe) (sh "make") (file-exists? "data")
      (display ((get-ffi-obj "first" (ffi-lib (path->complete-path "libx.so")) (_fun -> _int))))`;
    const run = await observe(code, { files });
    expect([run.output, run.seen.effects]).toEqual(['#t\n68', []]);
    expect([run.read('file'), run.local(run.seen.own)]).toEqual([
      ['Makefile', 'data', 'x.c', 'x.h'],
      ['libx.so'],
    ]);
    expect(run.seen.paths.some(({ path }) => path.endsWith('/cc1'))).toBe(true);
  });

  test('a database that SQLite attaches, a place and a child Racket, but none of the modules that Racket loads itself', async () => {
    const code = `(require db racket/place compiler/find-exe)
      (define (fill!) (query-exec (sqlite3-connect #:database "made.db" #:mode 'create) "create table t (x)"))
      (fill!)
      (query-exec (sqlite3-connect #:database 'memory) "attach 'other.db' as other")
      (display (place-channel-get (dynamic-place "place.rkt" 'go)))
      (void (system* (find-exe) "child.rkt"))
      (dynamic-require "own.rkt" #f)`;
    const files = {
      'other.db': '',
      'place.rkt':
        '#lang racket/base\n(require racket/place) (provide go) (define (go to) (place-channel-put to (call-with-input-file "for-place" read)))',
      'for-place': '1',
      'child.rkt': '#lang racket/base\n(require "lib.rkt")',
      'lib.rkt': '#lang racket/base',
      'own.rkt': '#lang racket/base',
    };
    const run = await observe(code, { files });
    expect([run.output, run.seen.effects, run.seen.untraced]).toEqual(['1', [], undefined]);
    expect(run.read('file')).toEqual(
      expect.arrayContaining(['child.rkt', 'for-place', 'lib.rkt', 'other.db', 'place.rkt']),
    );
    expect(run.seen.paths.filter(({ path }) => path.includes('own_rkt'))).toEqual([]);
    expect(run.local(run.seen.own)).toContain('made.db');
  });

  test('the version of an old file, and its hash if the run then changes it', async () => {
    await vi.waitUntil(() => Date.now() - statSync(join(top, 'older.txt')).ctimeMs > 3500, 5000);
    const version = versionOf(statSync(join(top, 'old.txt'), { bigint: true }));
    const run = await observe(shell('cat ../old.txt ../older.txt; echo new > ../older.txt'));
    expect([run.valueOf('file', '../old.txt'), run.valueOf('file', '../older.txt')]).toEqual([
      version,
      sha1('older'),
    ]);
  });

  test("that a server is the run's own, or that it is not", async () => {
    const server = createServer((socket) => socket.end()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const knock = (to: string) => `(sh (format "bash -c ': </dev/tcp/127.0.0.1/~a'" ${to}))`;
    const own = await observe(`(require racket/tcp) (define l (tcp-listen 0 4 #t "127.0.0.1"))
      (define-values (a port b c) (tcp-addresses l #t)) ${knock('port')}`);
    const script = `require('net').createServer((s) => { s.end(); process.exit(); }).listen(0, '127.0.0.1', function () { console.log(this.address().port); })`;
    const ofChild = await observe(`(require racket/tcp)
      (define-values (p out in e) (subprocess #f #f 'stdout ${JSON.stringify(process.execPath)} "-e" ${JSON.stringify(script)}))
      (define-values (i o) (tcp-connect "127.0.0.1" (read out))) (subprocess-wait p)`);
    const other = await observe(knock(String(port)));
    const byRacket = await observe(
      `(require racket/tcp) (define-values (i o) (tcp-connect "127.0.0.1" ${port}))`,
    );
    server.close();
    const why = `it connected to port ${port}, where it had started no server`;
    expect(
      [own, ofChild, other, byRacket].map(({ status, seen }) => [status, seen.effects, seen.untraced]),
    ).toEqual([
      [0, [], undefined],
      [0, [], undefined],
      [0, ['subprocess'], why],
      [0, ['network'], why],
    ]);
  });

  test('that it has not seen all, at a call that it does not understand or a pipe that another may fill', async () => {
    const call = await observe(
      '(require ffi/unsafe) ((get-ffi-obj "syscall" #f (_fun _long -> _long)) 1000)',
    );
    const pipe = await observe(shell('exec 3<>pipe'), { before: 'mkfifo pipe' });
    expect([call.seen.effects, call.seen.untraced]).toEqual([
      ['foreign'],
      'it made system call 1000, which the tracer does not understand',
    ]);
    expect([pipe.seen.effects, pipe.seen.untraced]).toEqual([
      ['subprocess'],
      expect.stringContaining('a pipe or a device'),
    ]);
  });
});

test('the tracer says where it may have changed a run: a setuid program gains no privileges', async () => {
  const { seen } = await observe(shell('./copy'), { before: 'cp /bin/true copy; chmod u+s copy' });
  expect([seen.effects, seen.disturbed]).toEqual([['subprocess'], 'a traced program gains no privileges']);
});

describe('tracing changes nothing', () => {
  test('in how the process ends, or in its processor time', async () => {
    const timed = await observe(`(define before (current-process-milliseconds))
      (define-values (_ cpu real gc) (time-apply sh '("true")))
      (exit (if (and (>= cpu 0) (>= (current-process-milliseconds) before)) 7 8))`);
    const killed = await observe(shell('kill -KILL $PPID'));
    expect([timed.status, killed.signal]).toEqual([7, 'SIGKILL']);
  });

  test("in the run's parameters, whatever it has set them to", async () => {
    const run =
      await observe(`(current-command-line-arguments (vector "a")) (read-case-sensitive #f) (current-eval error)
      (random-seed 1) (define first (random 1000000)) (random-seed 1) (sh "true")
      (display (list (current-command-line-arguments) (= first (random 1000000))))`);
    expect([run.output, run.seen.effects]).toEqual(['(#(a) #t)', []]);
  });

  test('for a shell whose children end while it looks for files', async () => {
    const line =
      'i=0; while [ $i -lt 300 ]; do : & for j in 1 2 3 4 5 6 7 8; do [ -f a ] || exit 1; done; i=$((i+1)); done';
    const run = await observe(shell(line), { files: { a: '' } });
    expect([run.status, run.seen.untraced]).toEqual([0, undefined]);
  });

  test('if the tracer is killed, or its substitute, or it is stopped', async () => {
    const substitute = `$(grep -l plt-tracer $(sed 's,[0-9][0-9]*,/proc/&/comm,g' /proc/${TRACER}/task/*/children) | cut -d/ -f3)`;
    const line = `kill -STOP ${TRACER}; cat a; while [ ! -e stop ]; do :; done & kill -9 ${TRACER}; cat a; kill -9 ${substitute}; cat a; : > stop; wait`;
    const run = await observe(shell(line), { files: { a: 'A' } });
    expect([run.status, run.output, run.seen.effects, run.seen.untraced]).toEqual([
      0,
      'AAA',
      ['subprocess'],
      'the tracer was killed',
    ]);
  });

  test('for a daemon that is left behind, and the tracer ends with it', async () => {
    const daemon =
      "setsid sh -c ': > up; while [ ! -e go ]; do sleep 0.02; done; cat a > b; mv b c' >/dev/null 2>&1 &";
    const run = await observe(shell(`echo ${TRACER}; ${daemon} while [ ! -e up ]; do :; done`), {
      files: { a: 'A' },
    });
    expect(run.status).toBe(0);
    expect(() => process.kill(-run.pid, 'SIGKILL')).toThrow('ESRCH');
    writeFileSync(join(run.folder, 'go'), '');
    await vi.waitUntil(() => existsSync(join(run.folder, 'c')), 30_000);
    expect(readFileSync(join(run.folder, 'c'), 'utf8')).toBe('A');
    await vi.waitUntil(() => !isRunning(Number(run.output)), 30_000);
  });

  test('in that the work ends when the process that was started is killed', async () => {
    const run = await observe(
      `${shell(`echo $PPID; kill -9 $(cut -d' ' -f4 /proc/${TRACER}/stat)`)} (sync never-evt)`,
    );
    expect(run.signal).toBe('SIGKILL');
    await vi.waitUntil(() => !isRunning(Number(run.output)), 30_000);
  });

  test.each([
    [
      'a container denies seccomp',
      { through: [join(top, 'refuse'), REFUSALS.deny] },
      'the kernel or a container refuses seccomp',
    ],
    [
      'a container kills for it',
      { through: [join(top, 'refuse'), REFUSALS.kill] },
      'the kernel or a container refuses seccomp',
    ],
    ['it is switched off', { env: { PLT_TRACE: '0' } }, 'tracing is switched off'],
  ])('where %s', async (_, options, why) => {
    const run = await observe(shell('cat a'), { files: { a: 'A' }, ...options });
    expect([run.status, run.output, run.seen.effects, run.seen.untraced]).toEqual([
      0,
      'A',
      ['subprocess'],
      why,
    ]);
  });

  test('inside another tracer, which sees it all', async () => {
    const inner = [...racket, 'inner.rkt', 'inner.report'].map((word) => JSON.stringify(word)).join(' ');
    const run = await observe(`(display (system*/exit-code "/usr/bin/env" ${inner}))`, {
      files: { 'inner.rkt': PRELUDE + shell('cat a'), a: 'A' },
    });
    const [report] = readAll(readFileSync(join(run.folder, 'inner.report'), 'utf8'));
    expect([run.output, run.seen.effects, run.read('file')]).toEqual(['A0', [], ['a', 'inner.rkt']]);
    expect(parseObservation(report).untraced).toBe('another program is tracing this one already');
  });

  test("for the distribution's libraries, which count as seen without a tracer too", async () => {
    const code = '(require racket/draw) (void (make-bitmap 1 1))';
    const [traced, refused] = [
      await observe(code),
      await observe(code, { through: [join(top, 'refuse'), REFUSALS.deny] }),
    ];
    expect([
      traced.seen.effects,
      traced.seen.traced?.code,
      refused.seen.effects,
      refused.seen.traced,
    ]).toEqual([[], 'library', [], undefined]);
    expect(traced.seen.paths.some(({ path }) => path.includes('libcairo'))).toBe(true);
  });
});

function isRunning(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
