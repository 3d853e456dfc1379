// One traced process for one command. traced-command.rkt is the other side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { temporaryName } from '@plt/atomic-file';
import {
  parseObservation,
  PROGRAMS_FOLDER,
  takeReport,
  type Environment,
  type Observation,
} from '@plt/racket-bridge';
import { bytes, itemsOf, list, toJson, write as writeDatum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Session } from '../../session/session.ts';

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

const PROGRAM = new URL('./traced-command.rkt', import.meta.url);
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
  let interruption: NodeJS.Signals | undefined;
  const listeners = (['stdout', 'stderr'] as const).map((stream) => {
    const onError = (): void => {
      interruption ??= 'SIGPIPE';
      racket[stream].destroy();
    };
    racket[stream].on('data', (chunk: Buffer) => onPrinted?.(stream, chunk));
    if (output) racket[stream].pipe(output[stream].on('error', onError), { end: false });
    return [stream, onError] as const;
  });
  const passOn = (signal: NodeJS.Signals): void => {
    interruption = signal;
    // Racket removes the file once the command has started. From then on, Ctrl-C reaches it from the terminal.
    if (existsSync(file)) {
      racket.stderr.destroy();
      racket.kill('SIGKILL');
    } else if (signal !== 'SIGINT') racket.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, passOn);
  try {
    await once(racket, 'close');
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
      `the Racket that ran ${words[0]} ended early (${racket.signalCode ?? `exit code ${racket.exitCode}`})`,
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
