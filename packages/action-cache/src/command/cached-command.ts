// Running any command as a cached action. Its result is what it printed, and its outputs are what it wrote.
import { workspaceEnvironment, type Environment, type Observation } from '@plt/racket-bridge';
import { isWithin, statIfPresent, workspacePath } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { Action } from '../action/action.ts';
import type { CurrentInputs } from '../action/current-inputs.ts';
import { describeMiss, describeUncacheable, type Uncacheable } from '../action/reasons.ts';
import { type Trace, writtenBy } from '../action/trace.ts';
import type { Parts } from '../action/verify.ts';
import { checkoutOf } from '../action/checkout.ts';
import { callTraced, type Call, type Stream } from './call.ts';
import { filesUsedBy, type FilesUsed } from './files-used.ts';
import { replayTimes, runsMake, writtenTimesOf, type WrittenTimes } from './written-times.ts';

export interface Command extends Required<Pick<Call, 'words' | 'cwd' | 'output'>> {
  /** The user's. */
  env: Environment;
  warn(text: string): void;
  /** Is told that it was replayed, or why it runs. */
  explain?(text: string): void;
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
  const { root, verification } = session;
  const { words, cwd, output, warn, explain } = command;
  const env = { ...command.env, PWD: cwd };
  const inputs = await session.register();
  const action = new Action<Result>(checkoutOf(inputs), session.store, {
    name: ['command', workspacePath(root, cwd), words.map((word) => word.replaceAll(root, ROOT))],
    env,
    // It loads no module by name: a Racket that it starts reads files like any other program.
    modules: { stampOf: () => undefined, importsOf: () => [] },
    declared: { fields: '', inputs: undefined },
    needsAllWrites: true,
  });
  const found = await action.find();
  const lacking = found ? action.missingOutputs(found) : [];
  if (found && !verification && action.restore(found)) {
    replayTimes(root, found.result.times, found.trace, lacking.length > 0);
    explain?.('replayed, since nothing that it read has changed');
    command.used?.(filesUsedBy(found.trace));
    let at = 0;
    for (const [stream, length] of found.result.pieces)
      output[stream].write(replaced(found.files.printed?.subarray(at, (at += length)), ROOT, root));
    return 0;
  }
  if (!found || !verification) explain?.(`running, since ${describeMiss(await action.explain())}`);

  const printed: [Stream, Buffer[]][] = [];
  let size = 0;
  const keep = (stream: Stream, bytes: Buffer): void => {
    if ((size += bytes.length) > MOST_PRINTED) return void printed.splice(0);
    if (printed.at(-1)?.[0] !== stream) printed.push([stream, []]);
    printed.at(-1)?.[1].push(bytes);
  };
  const finish = action.start();
  const { status, interrupted, observation } = await callTraced(session, {
    words,
    cwd,
    env: workspaceEnvironment(root, env),
    output,
    onPrinted: keep,
  });
  const pieces = printed.map(
    ([stream, parts]) => [stream, replaced(Buffer.concat(parts), root, ROOT)] as const,
  );
  let uncacheable: Uncacheable | undefined;
  if (status !== 0) uncacheable = { kind: 'failed' };
  else if (interrupted) uncacheable = { kind: 'signal' };
  else if (size > MOST_PRINTED || printed.some(([, parts]) => Buffer.concat(parts).includes(ROOT)))
    uncacheable = { kind: 'large' };
  const trace = await finish({
    observation,
    uncacheable,
    result: {
      pieces: pieces.map(([stream, bytes]) => [stream, bytes.length]),
      times: writtenTimesOf(root, observation),
    },
    files: { printed: Buffer.concat(pieces.map(([, bytes]) => bytes)) },
    standsAsLeft: readsNoOutput(root, observation),
  });
  command.used?.(observation.effects.length === 0 ? filesUsedBy(trace) : undefined);

  if (found && verification && !interrupted) {
    const difference =
      status === 0 ? differingOutput(action.current, found.trace, trace) : `it ends with exit code ${status}`;
    verification.note('command', words.join(' '), difference);
    if (difference !== undefined) await action.reject();
  }
  if (status !== 0 && observation.disturbed)
    warn(
      `warning: tracing may have made it fail, since ${observation.disturbed}\n  hint: run it without --cache`,
    );
  else if (status === 0 && trace.uncacheable && !session.store.isBypassed)
    warn(
      `warning: the result is not kept, because ${observation.untraced ?? `it ${describeUncacheable(trace.uncacheable)}`}`,
    );
  return status;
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
function differingOutput(current: CurrentInputs, ...traces: [stored: Trace, now: Trace]): string | undefined {
  const [stored = {}, now = {}] = traces.map((trace): Parts => {
    const outputs = Object.entries(trace.outputs ?? {});
    return {
      ...Object.fromEntries(
        outputs.map(([path, each]) => [path, each.kind === 'file' ? each.hash : each.kind]),
      ),
      ...writtenBy(current, trace),
    };
  });
  const path = Object.keys(now).find((each) => each in stored && stored[each] !== now[each]);
  return path && `${path} differs`;
}

function replaced(bytes: Buffer = Buffer.alloc(0), from: string, to: string): Buffer {
  const [old = '', fresh = ''] = [from, to].map((text) => Buffer.from(text).toString('latin1'));
  return Buffer.from(bytes.toString('latin1').split(old).join(fresh), 'latin1');
}
