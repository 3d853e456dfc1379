// A trace is all that one run rests on and has left behind. The rules for what may be reused are here.
import { posix } from 'node:path';
import { isWithin, workspacePath } from '@plt/collection-graph';
import type { Observation } from '@plt/racket-bridge';
import { inputOf, inputsOf, isAboutPath, nameOf, type Input, type InputTable } from './input.ts';
import { observedInputs, pathInputs } from './observed.ts';
import { differingOutputs, isOutput, leftElsewhere, outputsOf, type Outputs } from './outputs.ts';
import { UNKNOWN_BYTECODE, type Present } from './present.ts';
import { SEEN_EFFECTS, type Miss, type Obstacle } from './reasons.ts';
import { withoutNoise } from './traced.ts';

/** It holds no variable's value, and travels with its result. */
export interface Trace {
  /** As the run found them. */
  inputs: InputTable;
  /** What its writes found in the workspace. The outputs can be brought back only over the same. */
  found?: InputTable;
  /** For the inputs that the run has changed itself, the values that it left. */
  left?: InputTable;
  outputs?: Outputs;
  elsewhere?: InputTable;
  /** It was not seen whole, so it may have written anything. */
  unseen?: true;
  /** Its info file has declared its inputs. */
  declared?: true;
  /** Why its result must not be reused. */
  obstacle?: Obstacle;
}

/** How things stood as the run began. */
export interface Beginning {
  /** The info fields that would declare its inputs, for a message. */
  fields: string;
  /** The values of the declared inputs. Undefined if the info files have none of the fields. */
  values: InputTable | undefined;
  /** As `Date.now` gives it. */
  started: number;
}

export type Lapse = Extract<Miss, { kind: 'key' | 'input' | 'output' }>;

const LARGEST_OUTPUTS = 256 * 2 ** 20;

/** `more` are inputs that the step knows of. */
export function traceOf(present: Present, all: Observation, beginning: Beginning, more: InputTable): Trace {
  const { fields, values: declared, started } = beginning;
  const { root } = present.world;
  const seen = withoutNoise(present, all);
  const inputs = sorted({ ...more, ...observedInputs(present, seen), ...declared });
  const outputs = outputsOf(present, seen, started);
  const written = new Set(seen.written);
  const folders = new Set(seen.written.map((path) => posix.dirname(path)));
  const isOwnDoing = (name: string): boolean => {
    const { kind, subject } = inputOf(name);
    const path = posix.resolve(root, present.places.pathOf(subject));
    if (kind === 'tree') return seen.written.some((each) => isWithin(each, path));
    const real = present.world.disk.realPath(path);
    return [path, real].some(
      (each) =>
        ((kind === 'list' || kind === 'time') && folders.has(each)) ||
        written.has(each) ||
        workspacePath(root, each) in outputs,
    );
  };
  const changed = present.changedIn(inputs, isAboutPath).map((input) => ({ input, name: nameOf(input) }));
  const foreign = changed.find(({ name }) => !isOwnDoing(name));
  const effect = seen.effects.find((each) => !SEEN_EFFECTS.includes(each));
  const unknown = Object.keys(inputs).find((name) => inputs[name] === UNKNOWN_BYTECODE);
  const size = Object.values(outputs).reduce((sum, each) => sum + (each.kind === 'file' ? each.size : 0), 0);

  let obstacle: Obstacle | undefined;
  if (effect && !declared) obstacle = { kind: 'unseen', effect, fields, untraced: seen.untraced };
  else if (foreign) obstacle = { kind: 'changed', input: foreign.input };
  else if (unknown) {
    const key = inputOf(unknown).subject;
    obstacle = { kind: 'bytecode', module: present.world.racket.resolve(key) ?? key };
  } else if (size > LARGEST_OUTPUTS) obstacle = { kind: 'large' };
  const found = seen.found.filter(({ path }) => isOutput(workspacePath(root, path)));
  return {
    inputs,
    found: unlessEmpty(pathInputs(present, seen, found)),
    left: unlessEmpty(present.tableOf(changed.flatMap(({ input, name }) => (isOwnDoing(name) ? input : [])))),
    outputs: unlessEmpty(outputs),
    elsewhere: unlessEmpty(leftElsewhere(present, seen)),
    unseen: effect && true,
    declared: declared && true,
    obstacle,
  };
}

/** The reasons why work that was done in this checkout no longer stands. What it has changed itself is none. */
export function lapsesOf(present: Present, trace: Trace, declared?: Input[]): Lapse[] {
  const { disk } = present.world;
  const { inputs, left, outputs = {} } = trace;
  if (trace.unseen && trace.declared && !declared)
    return [{ kind: 'key', part: 'what its info file declares' }];
  const added = declared?.filter((input) => !(nameOf(input) in inputs)) ?? [];
  const isLost = (path: string): boolean => !outputs[path]?.added || disk.contentOf(path).kind === 'absent';
  const lost = [...differingOutputs(disk, outputs).filter(isLost), ...goneElsewhere(present, trace)];
  return [
    ...[...present.changedIn({ ...inputs, ...left }), ...added].map((input): Lapse => ({
      kind: 'input',
      input,
    })),
    ...lost.map((path): Lapse => ({ kind: 'output', path })),
  ];
}

/** Whether a run may lack what an earlier one would have left, had it not been reused. Outputs are brought back. */
export function mayLack(present: Present, reader: Trace, writer: Trace, hasFailed: boolean): boolean {
  if (writer.unseen && hasFailed) return true;
  if (!writer.elsewhere) return false;
  const used = new Set(
    inputsOf(reader.inputs).map(({ kind, subject }) => (kind === 'list' ? `${subject}/` : subject)),
  );
  const gone = goneElsewhere(present, writer);
  const isLost = ({ subject }: Input): boolean => gone.includes(present.places.pathOf(subject));
  return [...present.changedIn(writer.elsewhere), ...inputsOf(writer.elsewhere).filter(isLost)].some(
    ({ subject }) =>
      (reader.unseen && hasFailed) || used.has(subject) || used.has(`${posix.dirname(subject)}/`),
  );
}

export function goneElsewhere(present: Present, { elsewhere = {} }: Trace): string[] {
  return Object.keys(elsewhere)
    .map((name) => present.places.pathOf(inputOf(name).subject))
    .filter((path) => present.world.disk.contentOf(path).kind === 'absent');
}

function sorted(table: InputTable): InputTable {
  return Object.fromEntries(Object.entries(table).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function unlessEmpty<Table extends object>(table: Table): Table | undefined {
  return Object.keys(table).length > 0 ? table : undefined;
}
