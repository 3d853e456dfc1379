// One traced process for one command. traced-command.rkt is the other side.
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import type { Writable } from 'node:stream';
import {
  describeExit,
  isTrue,
  makeRunFolder,
  numberOf,
  parseObservation,
  RacketProcess,
  repliesIn,
  type Stream,
  type Environment,
  type Observation,
} from '@plt/racket-bridge';
import { bytes } from '@plt/sexp';
import { join, removeIfFree } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';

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

export async function callTraced(
  session: Session,
  { words, cwd, env, output, onPrinted }: Call,
): Promise<Ending> {
  const toolchain = await session.toolchain();
  const args = await session.programs.argumentsFor(toolchain, 'command/traced-command');
  const folder = makeRunFolder(session.root);
  const report = join(folder, 'report');
  // Racket makes the file once the command has started. What is printed until then is Racket's own.
  let [hasStarted, ofRacket] = [false, ''];
  const started = (): boolean => (hasStarted ||= existsSync(report));
  const onChunk = (stream: Stream, chunk: Buffer): boolean => {
    if (started()) onPrinted?.(stream, chunk);
    else ofRacket += chunk.toString();
    return hasStarted;
  };
  const racket = new RacketProcess(
    { executable: toolchain.executable, args, cwd, env },
    { onChunk, copyTo: output },
  );
  racket.passOnSignals(started);
  racket.send('run', ...[report, ...words].map((word) => bytes(word)));
  const exit = await racket.ended;
  const [status, signalled, notes] = repliesIn(report)[0]?.fields ?? [];
  removeIfFree(folder);
  const [code, { interruption }, observation] = [numberOf(status), racket, parseObservation(notes)];
  if (code !== undefined)
    return { status: code, interrupted: interruption !== undefined || isTrue(signalled), observation };
  if (status) throw new UserError(`cannot run ${words[0]}: there is no such program`);
  if (interruption) return { status: 128 + constants.signals[interruption], interrupted: true, observation };
  throw new UserError(
    `the Racket that ran ${words[0]} ended early (${describeExit(exit)})\n${ofRacket}`.trim(),
  );
}

/** Why nothing can be traced here, if that is so. */
export async function whyUntraceable(session: Session): Promise<string | undefined> {
  const { executable } = await session.toolchain();
  const { root, racketEnvironment } = session;
  const call = { words: [executable, '--version'], cwd: root, env: racketEnvironment };
  return (await callTraced(session, call)).observation.untraced;
}
