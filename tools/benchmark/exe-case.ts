// `plt exe` against `raco exe` and `raco distribute`, for a web service that answers one request of its own.
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnvironment } from '../sandbox/environment.ts';
import { writeFiles } from '../workspaces/write-files.ts';
import type { Bench } from './bench.ts';
import { measure, race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { printComparisons, progress } from './report.ts';

const GREETING = 'hello from the shop';
const SERVICE = {
  'shop/info.rkt': `#lang info
(define racket-launcher-names '("shop"))
(define racket-launcher-libraries '("main.rkt"))
`,
  'shop/greeting.txt': GREETING,
  'shop/main.rkt': `#lang racket/base
(require json net/url racket/async-channel racket/file racket/runtime-path
         web-server/http web-server/servlet-dispatch web-server/servlet-env web-server/web-server)
(define-runtime-path greeting "greeting.txt")
(define (answer request) (response/jsexpr (file->string greeting)))
(module+ main
  (define listening (make-async-channel))
  (define stop
    (serve #:dispatch (dispatch/servlet answer) #:listen-ip "127.0.0.1" #:port 0 #:confirmation-channel listening))
  (define address (string->url (format "http://127.0.0.1:~a/" (async-channel-get listening))))
  (display (read-json (get-pure-port address)))
  (stop))
`,
};

export async function benchmarkExecutables(bench: Bench): Promise<void> {
  const base = join(bench.scratch, 'exe');
  const store = join(base, 'store');
  const ours = new OurCopy(bench, join(base, 'ours'), { PLT_STORE: store });
  await ours.initialise(SERVICE);
  const peer = { cwd: join(base, 'peer'), env: isolatedEnvironment(join(base, 'peer-state')) };
  const remove = (folder: string): void => rmSync(folder, { recursive: true, force: true });
  let clone = ours;

  progress('executables');
  const { cold, restored, raco } = await race(bench.runs, {
    async cold() {
      await ours.clean();
      remove(store);
      return measure('plt', ['exe'], ours);
    },
    async restored() {
      remove(join(base, 'clone'));
      clone = await ours.cloneWith(join(base, 'clone'), {});
      const measurement = await measure('plt', ['exe'], clone);
      if (!measurement.stdout.includes('reused dist/exe/shop'))
        throw new Error('The clone made the program again');
      return measurement;
    },
    async raco() {
      remove(peer.cwd);
      writeFiles(peer.cwd, SERVICE);
      const embedding = await measure('raco', ['exe', '-o', 'program', 'shop/main.rkt'], peer);
      return inTurn(embedding, await measure('raco', ['distribute', 'folder', 'program'], peer));
    },
  });
  printComparisons('A web service as a standalone folder, against `raco exe` and `raco distribute`', [
    { title: 'Nothing compiled or cached', ours: cold, peer: raco },
    { title: 'Fresh clone, restored', ours: restored, peer: raco },
  ]);

  renameSync(join(clone.cwd, 'dist/exe/shop'), join(base, 'moved'));
  for (const copy of [ours, clone]) remove(copy.cwd);
  for (const program of [join(base, 'moved/bin/shop'), join(peer.cwd, 'folder/bin/program')]) {
    const { stdout } = await measure(program, [], { cwd: base, env: {} });
    if (stdout !== GREETING) throw new Error(`${program} answered ${JSON.stringify(stdout)}`);
  }
  console.log('\nBoth programs answered a request with an empty environment, ours with its workspace gone.');
  remove(base);
}

function inTurn(first: Measurement, second: Measurement): Measurement {
  return {
    seconds: first.seconds + second.seconds,
    racketSeconds: first.racketSeconds + second.racketSeconds,
    peakBytes: Math.max(first.peakBytes, second.peakBytes),
    stdout: first.stdout + second.stdout,
  };
}
