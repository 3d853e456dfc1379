// A trace is all that one run rests on and has left behind. The rules for what may be reused are here.
import { posix } from 'node:path';
import type { Chance, Observation } from '@plt/racket-bridge';
import { resolve } from '@plt/system';
import { isWithin, workspacePath } from '@plt/workspace-files';
import { inputOf, inputsOf, isAboutPath, nameOf, type Input, type InputTable } from './input.ts';
import { observedInputs, pathInputs } from './observed.ts';
import { Origins } from './origins.ts';
import { differingOutputs, isBytecode, isOutput, leftElsewhere, outputsOf, type Outputs } from './outputs.ts';
import { UNKNOWN_BYTECODE, type CurrentInputs } from './current-inputs.ts';
import { SEEN_EFFECTS, type Miss, type Uncacheable } from './reasons.ts';
import { withoutNoise } from './traced.ts';
import type { Parts } from './verify.ts';

/** It holds no variable's value, and travels with its result. */
export interface Trace {
  /** As the run found them. */
  inputs: InputTable;
  /** What its writes found in the workspace. The outputs can be brought back only over the same. */
  found?: InputTable;
  /** For the inputs that the run has changed itself, the values that it left. */
  left?: InputTable;
  outputs?: Outputs;
  /** What it has written that is not restored. */
  elsewhere?: InputTable;
  /** The subjects in `elsewhere` that it has only added to. */
  appended?: string[];
  /** It was not fully observed, so it may have written anything. */
  unseen?: true;
  /** Its info file has declared its inputs. */
  declared?: true;
  /** It used these, so it holds only for the day on which it ran. */
  chance?: Chance[];
  /** Why its result must not be reused. */
  uncacheable?: Uncacheable;
}

/** How things stood as the run began. */
export interface Beginning {
  /** The info fields that would declare its inputs, for a message. */
  fields: string;
  /** The values of the declared inputs. Undefined if the info files have none of the fields. */
  values: InputTable | undefined;
  /** As `Date.now` gives it. */
  started: number;
  /** The workspace's modules that it depends on, and what else it was given, as text. */
  sources: string[];
  given: string;
  /** Set if it depends only on the submodules that it asks for: the module that it runs, which is in its key. */
  bySubmodule?: string;
}

export type Change = Extract<Miss, { kind: 'key' | 'input' | 'output' }>;

const LARGEST_OUTPUTS = 256 * 2 ** 20;

/** `more` are inputs that the step knows of. */
export function traceOf(
  current: CurrentInputs,
  all: Observation,
  beginning: Beginning,
  more: InputTable,
): Trace {
  const { fields, values: declared, started } = beginning;
  const { root } = current.checkout;
  const seen = withoutNoise(current, all);
  const origins = new Origins(current, seen, beginning.sources, beginning.given);
  const outputs = outputsOf(current, seen, started);
  // The umask decides the permissions of what a run makes.
  const usesUmask = seen.sawOwnMode || seen.traced?.code === 'program' || Object.keys(outputs).length > 0;
  const umask = current.tableOf(usesUmask ? [{ kind: 'machine', subject: 'umask' }] : []);
  const inputs = sorted({
    ...more,
    ...observedInputs(current, seen, origins, beginning.bySubmodule),
    ...umask,
    ...declared,
  });
  const written = new Set(seen.written);
  const folders = new Set(seen.written.map((path) => posix.dirname(path)));
  const isOwnDoing = (name: string): boolean => {
    const { kind, subject } = inputOf(name);
    const path = resolve(root, current.places.pathOf(subject));
    if (kind === 'tree') return seen.written.some((each) => isWithin(each, path));
    const real = current.checkout.disk.realPath(path);
    return [path, real].some(
      (each) =>
        ((kind === 'list' || kind === 'time') && folders.has(each)) ||
        written.has(each) ||
        workspacePath(root, each) in outputs,
    );
  };
  const changed = current.changedIn(inputs, isAboutPath).map((input) => ({ input, name: nameOf(input) }));
  const foreign = changed.find(({ name }) => !isOwnDoing(name));
  const effect = seen.effects.find((each) => !SEEN_EFFECTS.includes(each));
  const unknown = Object.keys(inputs).find((name) => inputs[name] === UNKNOWN_BYTECODE);
  const size = Object.values(outputs).reduce((sum, each) => sum + (each.kind === 'file' ? each.size : 0), 0);

  let uncacheable: Uncacheable | undefined;
  // No info field can declare the variables that a run has read.
  if (seen.effects.includes('unwatched')) uncacheable = { kind: 'unseen', effect: 'unwatched', fields: '' };
  else if (effect && !declared) uncacheable = { kind: 'unseen', effect, fields, untraced: seen.untraced };
  else if (foreign) uncacheable = { kind: 'changed', input: foreign.input };
  else if (unknown) {
    const key = inputOf(unknown).subject;
    uncacheable = { kind: 'bytecode', module: current.checkout.racket.resolve(key) ?? key };
  } else if (size > LARGEST_OUTPUTS) uncacheable = { kind: 'large' };
  const found = seen.found.filter(({ path }) => isOutput(workspacePath(root, path)));
  const left = [
    ...changed.flatMap(({ input, name }) => (isOwnDoing(name) ? input : [])),
    ...current.changedIn(inputs, ({ kind }) => kind === 'order'),
  ];
  const { elsewhere, appended } = leftElsewhere(current, seen, origins);
  return {
    inputs,
    found: unlessEmpty(pathInputs(current, seen, origins, found)),
    left: unlessEmpty(current.tableOf(left)),
    outputs: unlessEmpty(outputs),
    elsewhere: unlessEmpty(elsewhere),
    appended: unlessEmpty(appended),
    unseen: effect && true,
    declared: declared && true,
    uncacheable,
  };
}

/** The reasons why work that was done in this checkout no longer stands. What it has changed itself is none. */
export function changesSince(current: CurrentInputs, trace: Trace, declared?: Input[]): Change[] {
  const { disk } = current.checkout;
  const { inputs, left, outputs = {} } = trace;
  if (trace.unseen && trace.declared && !declared)
    return [{ kind: 'key', part: 'what its info file declares' }];
  const added = declared?.filter((input) => !(nameOf(input) in inputs)) ?? [];
  const isLost = (path: string): boolean => !outputs[path]?.added || disk.contentOf(path).kind === 'absent';
  const lost = [
    ...differingOutputs(disk, outputs).filter(isLost),
    ...changedElsewhere(current, trace, trace.appended),
  ];
  return [
    ...[...current.changedIn({ ...inputs, ...left }), ...added].map((input): Change => ({
      kind: 'input',
      input,
    })),
    ...lost.map((path): Change => ({ kind: 'output', path })),
  ];
}

/** Whether a run may lack what an earlier one would have left, had it not been reused. Outputs are brought back. */
export function mayLack(current: CurrentInputs, reader: Trace, writer: Trace, hasFailed: boolean): boolean {
  if (writer.unseen && hasFailed) return true;
  if (!writer.elsewhere) return false;
  const used = new Set(
    inputsOf(reader.inputs).map(({ kind, subject }) => (kind === 'list' ? `${subject}/` : subject)),
  );
  return current
    .changedIn(writer.elsewhere)
    .some(
      ({ subject }) =>
        (reader.unseen && hasFailed) || used.has(subject) || used.has(`${posix.dirname(subject)}/`),
    );
}

/** The paths that are not restored, and are not as the run left them. Those that `mayGrow` need only be there. */
export function changedElsewhere(
  current: CurrentInputs,
  { elsewhere }: Pick<Trace, 'elsewhere'>,
  mayGrow: string[] = [],
): string[] {
  const paths = current
    .changedIn(elsewhere)
    .filter((input) => !mayGrow.includes(input.subject) || current.valueOf(input) === '')
    .map(({ subject }) => current.places.pathOf(subject));
  return [...new Set(paths)];
}

/** The hash of each file that a run has written afresh, by its path here. `--verify` compares these. */
export function writtenBy(
  { places }: CurrentInputs,
  { outputs = {}, elsewhere, appended = [] }: Trace,
): Parts {
  const restored = Object.entries(outputs).flatMap(([path, each]): [string, string][] =>
    each.kind === 'file' && !each.added ? [[path, each.hash]] : [],
  );
  const others = inputsOf(elsewhere)
    .filter(({ kind, subject }) => kind === 'file' && !appended.includes(subject) && !isBytecode(subject))
    .map((input): [string, string] => [places.pathOf(input.subject), elsewhere?.[nameOf(input)] ?? '']);
  return Object.fromEntries([...restored, ...others]);
}

function sorted(table: InputTable): InputTable {
  return Object.fromEntries(Object.entries(table).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function unlessEmpty<Table extends object>(table: Table): Table | undefined {
  return Object.keys(table).length > 0 ? table : undefined;
}
