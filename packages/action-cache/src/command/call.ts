// One traced process for one command. traced-command.rkt is the other side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { Transform, type Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { temporaryName } from '@plt/atomic-file';
import {
  parseObservation,
  PROGRAMS_FOLDER,
  takeReport,
  type Environment,
  type Observation,
} from '@plt/racket-bridge';
import { bytes, itemsOf, list, toJson, write as writeDatum } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';

export type Stream = 'stdout' | 'stderr';

export interface Call {
  /** The program, and then its arguments. */
  words: string[];
  cwd: string;
  /** As Racket is to have it. */
  env: Environment;
  /** Where it prints. It waits for a slow reader, and its pipe is closed when the reader has gone. */
  output?: Record<Stream, Writable>;
  onPrinted?(stream: Stream, bytes: Buffer): void;
}

export interface Ending {
  /** For a command that a signal has ended, 128 more than the signal's number. */
  status: number;
  /** It got a signal, or lost its reader. However it ended, it may have left its work half done. */
  interrupted: boolean;
  observation: Observation;
}

const PROGRAM = 'command/traced-command';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export async function callTraced(
  session: Session,
  { words, cwd, env, output, onPrinted }: Call,
): Promise<Ending> {
  const toolchain = await session.toolchain();
  const program = await session.programs.argumentsFor(toolchain, PROGRAM);
  const file = temporaryName(join(session.root, PROGRAMS_FOLDER, 'command'));
  const report = `${file}.report`;
  writeFileSync(file, writeDatum(list(words.map((word) => bytes(word)))));
  const racket = spawn(toolchain.executable, [...program, file, report], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // Racket removes the file once the command has started. What is printed until then is Racket's own.
  let [hasStarted, ofRacket] = [false, ''];
  const started = (): boolean => (hasStarted ||= !existsSync(file));
  const ofCommand = (): Transform =>
    new Transform({
      transform(chunk: Buffer, _, done) {
        if (started()) return done(null, chunk);
        ofRacket += chunk.toString();
        done();
      },
    });
  let interruption: NodeJS.Signals | undefined;
  const listeners = (['stdout', 'stderr'] as const).map((stream) => {
    const onError = (): void => {
      interruption ??= 'SIGPIPE';
      racket[stream].destroy();
      printed.destroy();
    };
    const printed = racket[stream]
      .pipe(ofCommand())
      .on('data', (chunk: Buffer) => onPrinted?.(stream, chunk));
    if (output) printed.pipe(output[stream].on('error', onError), { end: false });
    return [stream, onError, finished(printed).catch(() => undefined)] as const;
  });
  const passOn = (signal: NodeJS.Signals): void => {
    interruption = signal;
    // Once the command has started, Ctrl-C reaches it from the terminal.
    if (!started()) racket.kill('SIGKILL');
    else if (signal !== 'SIGINT') racket.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, passOn);
  try {
    await Promise.all([once(racket, 'close'), ...listeners.map(([, , ended]) => ended)]);
  } finally {
    for (const signal of SIGNALS) process.off(signal, passOn);
    for (const [stream, onError] of listeners) output?.[stream].off('error', onError);
    rmSync(file, { force: true });
  }
  const [status, signalled, notes] = itemsOf(takeReport(report)) ?? [];
  const observation = parseObservation(notes);
  if (!status && interruption)
    return { status: 128 + constants.signals[interruption], interrupted: true, observation };
  if (!status)
    throw new UserError(
      `the Racket that ran ${words[0]} ended early (${racket.signalCode ?? `exit code ${racket.exitCode}`})\n${ofRacket}`.trim(),
    );
  if (status.type === 'boolean') throw new UserError(`cannot run ${words[0]}: there is no such program`);
  const interrupted = interruption !== undefined || (signalled?.type === 'boolean' && signalled.value);
  return { status: Number(toJson(status)), interrupted, observation };
}

/** Why nothing can be traced here, if that is so. */
export async function tracingObstacle(session: Session): Promise<string | undefined> {
  const { executable } = await session.toolchain();
  const { root, racketEnvironment } = session;
  const call = { words: [executable, '--version'], cwd: root, env: racketEnvironment };
  return (await callTraced(session, call)).observation.untraced;
}
