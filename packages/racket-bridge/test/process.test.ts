import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { string, toJson } from '@plt/sexp';
import { askRacket, fromJson, RacketProcess, repliesIn } from '../src/index.ts';

const CHANNEL = fileURLToPath(new URL('../../racket-programs/src/racket/channel.rkt', import.meta.url));
const JOB = join(CHANNEL, '../windows-job.rkt');
const ON_WINDOWS = process.platform === 'win32';
const PATIENTLY = { timeout: 60_000 };
const SILENT = { onLine: () => undefined };

const running = (code: string) => ({
  executable: 'racket',
  args: ['-l', 'racket/base', '-t', CHANNEL, '-t', JOB, '-e', code],
  env: process.env,
});

/** Replies with the number of a sleeper, which has a process group of its own and holds Racket's pipes. */
const START_SLEEP = `(subprocess-group-enabled #t)
  (define-values (sleeper out in err)
    (subprocess (current-output-port) #f (current-error-port) ${JSON.stringify(process.execPath)}
                "-e" "setTimeout(() => {}, 600000)"))
  (reply! 'started (subprocess-pid sleeper))`;

async function sleeperOf(racket: RacketProcess): Promise<number> {
  const [pid] = ((await racket.receive())?.fields ?? []).map(toJson) as number[];
  onTestFinished(() => void (isRunning(pid) && process.kill(pid)));
  return pid;
}

function isRunning(pid: number): boolean {
  try {
    return process.platform !== 'linux'
      ? process.kill(pid, 0)
      : !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('a value comes back as it was sent, apart from what else is printed', async () => {
  const value = { text: 'é\n"\\\u2028😀#plt ', list: [1, -2.5, true, []], empty: {} };
  const code = `(display "no end of line") (reply! 'echo (cadr (next-request)))`;
  const { reply, output } = await askRacket(running(code), ['echo', fromJson(value)]);
  expect([reply?.map(toJson), output]).toEqual([[value], 'no end of line']);
});

test.for([
  ['it ended without a report', '(void)'],
  ['exit code 3', "(reply! 'done) (exit 3)"],
  [
    ON_WINDOWS ? 'exit code 1' : 'signal SIGKILL',
    '(display "#plt (done (cut\\n") (flush-output) (sync never-evt)',
  ],
])('a program has failed with "%s"', async ([failure, code]) => {
  expect(await askRacket(running(code), ['go'])).toMatchObject({ failure });
});

test('so has one that cannot be started', async () => {
  const { failure } = await askRacket({ ...running(''), executable: '/no/racket' }, ['go', string('')]);
  expect(failure).toContain('ENOENT');
});

test('a file gives its replies up to the first that is not whole', () => {
  const folder = mkdtempSync(join(tmpdir(), 'plt-replies-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const kindsIn = (text: string) => {
    writeFileSync(join(folder, 'report'), text);
    return repliesIn(join(folder, 'report')).map(({ kind }) => kind);
  };
  expect(kindsIn('\n#plt (begun)\n\n#plt (ended 1)\n')).toEqual(['begun', 'ended']);
  expect(kindsIn('\n#plt (begun)\n\n#plt (ended 1)')).toEqual(['begun']);
  expect(kindsIn('\n#plt (beg\n#plt (ended 1)\n')).toEqual([]);
});

test('a program in an endless loop ends when its input closes', async () => {
  const racket = new RacketProcess(
    running("(end-with-engine!) (reply! 'looping) (let loop () (loop))"),
    SILENT,
  );
  await racket.receive();
  racket.closeInput();
  expect(await racket.ended).toEqual({ code: 1 });
});

test('a process that it leaves holding its pipes does not keep it from ending', async () => {
  const racket = new RacketProcess(running(START_SLEEP), SILENT);
  const sleeper = await sleeperOf(racket);
  expect([await racket.ended, isRunning(sleeper)]).toEqual([{ code: 0 }, true]);
});

test.for(['while it runs', 'after its end'])(
  'what a detached one has started is killed with it, %s',
  async (when) => {
    const waits = when === 'while it runs';
    const heir = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    onTestFinished(() => void heir.kill());
    const code = `(keep-subprocesses-in-job! ${heir.pid}) ${START_SLEEP} ${waits ? '(sync never-evt)' : ''}`;
    const racket = new RacketProcess({ ...running(code), detached: true }, SILENT);
    const sleeper = await sleeperOf(racket);
    if (!waits) await racket.ended;
    expect(isRunning(sleeper)).toBe(true);
    await racket.stop();
    // On Windows, the heir has the job of a Racket that has exited.
    if (ON_WINDOWS && !waits) heir.kill();
    await expect.poll(() => isRunning(sleeper), PATIENTLY).toBe(false);
  },
);

test('it waits for a slow reader, and loses its pipe when the reader has gone', async () => {
  let mostWaiting = 0;
  let read = 0;
  const reader = new Writable({
    write(chunk: Buffer, _, done) {
      mostWaiting = Math.max(mostWaiting, reader.writableLength);
      setTimeout(() => done((read += chunk.length) > 4_000_000 ? new Error('gone') : null), 5);
    },
  });
  const racket = new RacketProcess(
    running('(define text (make-bytes 65536)) (let loop () (write-bytes text) (loop))'),
    {
      onChunk: (stream) => stream === 'stdout',
      copyTo: { stdout: reader, stderr: reader },
    },
  );
  await racket.ended;
  expect(racket.interruption).toBe('SIGPIPE');
  expect(mostWaiting).toBeLessThan(1_000_000);
});
