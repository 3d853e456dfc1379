// Running any command as a cached action. Its result is what it printed, and its outputs are what it wrote.
import { workspaceEnvironment, type Environment, type Observation, type Stream } from '@plt/racket-bridge';
import { ancestors, isWithin, statIfPresent, workspacePath } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { Action, type Found, type Outcome } from '../action/action.ts';
import type { CurrentInputs } from '../action/current-inputs.ts';
import type { Content } from '../action/disk.ts';
import { describeMiss, describeUncacheable, type Uncacheable } from '../action/reasons.ts';
import { runStep } from '../action/step.ts';
import { type Trace, writtenBy } from '../action/trace.ts';
import { checkoutOf } from '../action/checkout.ts';
import { compareParts, type Comparison } from '../action/verify.ts';
import { type Call, callTraced, type Ending } from './call.ts';
import { filesUsedBy, type FilesUsed } from './files-used.ts';
import { replayTimes, runsMake, writtenTimesOf, type WrittenTimes } from './written-times.ts';

export interface Command extends Required<Pick<Call, 'words' | 'cwd' | 'output'>> {
  /** The user's. */
  env: Environment;
  /** Is told what it used, or nothing if it was not fully observed. */
  used?(files: FilesUsed | undefined): void;
}

interface Result {
  /** The stream and the length of each piece of the file `printed`. */
  pieces: [Stream, number][];
  times: WrittenTimes;
}

const MOST_PRINTED = 64 * 2 ** 20;
/** Stands for the checkout's path in what was printed. */
const ROOT = '\0checkout\0';

/** Gives the command's exit code. Only a success is stored. */
export async function runCached(session: Session, command: Command): Promise<number> {
  const { root } = session;
  const { words, cwd, output } = command;
  const { events } = session;
  const explain = events.explains.command ? events.notice : undefined;
  const env = { ...command.env, PWD: cwd };
  const inputs = await session.register();
  const action = new Action<Result>(checkoutOf(inputs), session.store, {
    name: ['command', workspacePath(root, cwd), words.map((word) => word.replaceAll(root, ROOT))],
    env,
    needsAllWrites: true,
  });
  const restore = (found: Found<Result>): boolean => {
    const isLacking = action.missingOutputs(found).length > 0;
    const isRestored = action.restore(found);
    if (isRestored) replayTimes(root, found.result.times, found.trace, isLacking);
    return isRestored;
  };
  const { made, result, files, trace } = await runStep(
    {
      kind: 'command',
      name: words.join(' '),
      action,
      restore,
      explain: explain && ((miss) => explain(`running, since ${describeMiss(miss)}`)),
      run: () => run(session, { words, cwd, env: workspaceEnvironment(root, env), output }),
      compare: (stored, now) => compare(action.current, stored.trace, now),
      repeats: 0,
    },
    session.verification,
  );
  command.used?.(made?.observation.effects.length ? undefined : filesUsedBy(trace));
  if (!made) {
    explain?.('replayed, since nothing that it read has changed');
    let at = 0;
    for (const [stream, length] of result.pieces)
      output[stream].write(replaced(files.printed?.subarray(at, (at += length)), ROOT, root));
    return 0;
  }
  const { status, observation } = made;
  if (status !== 0 && observation.disturbed)
    events.warn(
      `tracing may have made it fail, since ${observation.disturbed}\n  hint: run it without --cache`,
      'machine',
    );
  else if (status === 0 && trace.uncacheable && !session.store.isBypassed)
    events.warn(
      `the result is not kept, because ${observation.untraced ?? `it ${describeUncacheable(trace.uncacheable)}`}`,
      'machine',
    );
  return status;
}

async function run(session: Session, call: Call): Promise<Outcome<Result> & Ending> {
  const { root } = session;
  const printed: [Stream, Buffer[]][] = [];
  let size = 0;
  const onPrinted = (stream: Stream, bytes: Buffer): void => {
    if ((size += bytes.length) > MOST_PRINTED) return void printed.splice(0);
    if (printed.at(-1)?.[0] !== stream) printed.push([stream, []]);
    printed.at(-1)?.[1].push(bytes);
  };
  const ending = await callTraced(session, { ...call, onPrinted });
  const pieces = printed.map(
    ([stream, parts]) => [stream, replaced(Buffer.concat(parts), root, ROOT)] as const,
  );
  let uncacheable: Uncacheable | undefined;
  if (ending.status !== 0) uncacheable = { kind: 'failed' };
  else if (ending.interrupted) uncacheable = { kind: 'signal' };
  else if (size > MOST_PRINTED || printed.some(([, parts]) => Buffer.concat(parts).includes(ROOT)))
    uncacheable = { kind: 'large' };
  return {
    ...ending,
    uncacheable,
    result: {
      pieces: pieces.map(([stream, bytes]) => [stream, bytes.length]),
      times: writtenTimesOf(root, ending.observation),
    },
    files: { printed: Buffer.concat(pieces.map(([, bytes]) => bytes)) },
    standsAsLeft: readsNoOutput(root, ending.observation),
  };
}

/** As make and a linker do, it has at most asked whether its outputs were there. `mkdir` fails if its folder is. */
function readsNoOutput(root: string, seen: Observation): boolean {
  const [made, readFirst] = [new Set(seen.own), new Set(seen.traced?.readFirst)];
  const makes = runsMake(seen);
  const mayFail = (path: string): boolean => !makes && statIfPresent(path)?.isDirectory() === true;
  return seen.written.every(
    (path) => !isWithin(path, root) || (made.has(path) && !readFirst.has(path) && !mayFail(path)),
  );
}

/** A command that finds its work done writes less, so only what both runs wrote is compared. */
function compare(
  current: CurrentInputs,
  stored: Trace,
  { status, interrupted, observation }: Ending,
): Comparison {
  if (interrupted) return undefined;
  if (status !== 0) return `it ends with exit code ${status}`;
  const { root, disk } = current.checkout;
  const local = (paths: string[]): Set<string> => new Set(paths.map((path) => workspacePath(root, path)));
  const [written, own] = [local(observation.written), local(observation.own)];
  const partOf = (content: Content): string => (content.kind === 'file' ? content.hash : content.kind);
  const before = [
    ...Object.entries(stored.outputs ?? {}).map(([path, content]) => [path, partOf(content)] as const),
    ...Object.entries(writtenBy(current, stored)),
  ].filter(([path]) => written.has(path) || [...ancestors(path)].some((folder) => own.has(folder)));
  const now = before.map(([path]) => [path, partOf(disk.contentOf(path))] as const);
  return compareParts(Object.fromEntries(before), Object.fromEntries(now));
}

function replaced(bytes: Buffer = Buffer.alloc(0), from: string, to: string): Buffer {
  const [old = '', fresh = ''] = [from, to].map((text) => Buffer.from(text).toString('latin1'));
  return Buffer.from(bytes.toString('latin1').split(old).join(fresh), 'latin1');
}
