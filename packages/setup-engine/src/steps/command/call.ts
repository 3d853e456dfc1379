// One traced process for one command. traced-command.rkt is the other side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
  write(stream: Stream, bytes: Buffer): void;
}

const PROGRAM = new URL('./traced-command.rkt', import.meta.url);
const PASSED_ON = ['SIGTERM', 'SIGHUP'] as const;

/** The status of a command that a signal has ended is 128 more than the signal's number. */
export async function callTraced(
  session: Session,
  { words, cwd, env, write }: Call,
): Promise<{ status: number; observation: Observation }> {
  const toolchain = await session.toolchain();
  const program = await session.programs.argumentsFor(toolchain, PROGRAM);
  const file = temporaryName(join(session.root, PROGRAMS_FOLDER, 'command'));
  writeFileSync(file, writeDatum(list(words.map((word) => bytes(word)))));
  const racket = spawn(toolchain.executable, [...program, file], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  for (const stream of ['stdout', 'stderr'] as const)
    racket[stream].on('data', (chunk: Buffer) => write(stream, chunk));
  // Ctrl-C reaches the command from the terminal.
  const passOn = (signal: NodeJS.Signals): void => void (signal !== 'SIGINT' && racket.kill(signal));
  for (const signal of ['SIGINT', ...PASSED_ON]) process.on(signal, passOn);
  try {
    await once(racket, 'close');
  } finally {
    for (const signal of ['SIGINT', ...PASSED_ON]) process.off(signal, passOn);
  }
  const [status, notes] = itemsOf(takeReport(file)) ?? [];
  if (!status || status.type === 'bytes')
    throw new UserError(
      `the Racket that ran ${words[0]} ended early (${racket.signalCode ?? `exit code ${racket.exitCode}`})`,
    );
  if (status.type === 'boolean') throw new UserError(`cannot run ${words[0]}: there is no such program`);
  return { status: Number(toJson(status)), observation: parseObservation(notes) };
}

/** Why nothing can be traced here, if that is so. */
export async function tracingObstacle(session: Session): Promise<string | undefined> {
  const { executable } = await session.toolchain();
  const { root, racketEnvironment } = session;
  const call = {
    words: [executable, '--version'],
    cwd: root,
    env: racketEnvironment,
    write: () => undefined,
  };
  return (await callTraced(session, call)).observation.untraced;
}
