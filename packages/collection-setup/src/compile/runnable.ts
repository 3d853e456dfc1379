// Bytecode that `raco setup` would not write beside the sources: of the modules that it omits, and instrumented.
import { readdirSync, rmSync } from 'node:fs';
import { closure } from '@plt/collection-graph';
import { describeCompiling, failure, printed, statusOf, type StepEvent } from '@plt/event-stream';
import type { Environment, Mode, Stamp } from '@plt/racket-bridge';
import { delimiter, join } from '@plt/system';
import { isWithin, STATE_FOLDER, statIfPresent } from '@plt/workspace-files';
import type { Inputs, Session } from '@plt/workspace-session';
import type { Building } from './building.ts';
import { Compilation } from './compilation.ts';
import { openFreshness } from './compile.ts';
import { warningsAbout } from './explain.ts';
import { Freshness, type Base } from './freshness.ts';
import { removeOutdatedBytecode } from './outdated.ts';
import { OMITTED_FOLDER } from './placement.ts';
import { verifyModules } from './verify.ts';

export interface RunnableRequest {
  /** Workspace files to compile, with all that they require. */
  modules?: string[];
  /** Instrumented bytecode goes in `compiled/MODE/`, which Racket must be told to use. */
  mode?: Mode;
  building?: Building;
}

/** The workspace's bytecode, once it is ready to be run. */
export interface Runnable {
  inputs: Inputs;
  /** The session's environment for Racket, in which it also finds the bytecode of omitted modules. */
  env: Environment;
  /** What `env` adds to any other environment for that. */
  variables: Environment;
  /** By an import's key. Undefined for a workspace module that is not known to have current bytecode. */
  stampOf(key: string): Stamp | undefined;
  /** The bytecode's path, for a workspace module that is known to have current bytecode. */
  bytecodeOf(file: string): string | undefined;
  /** The workspace modules that a current module was compiled against. */
  importsOf(file: string): string[];
  /** For each of the `modules` that cannot be compiled, the error. */
  failures: Map<string, string>;
  compiled: string[];
  reused: string[];
}

/** Call it with the workspace's lock. */
export async function compileToRun(session: Session, request: RunnableRequest): Promise<Runnable> {
  const { modules = [], mode } = request;
  const base = await openFreshness(session);
  const { inputs } = base;
  removeOutdatedBytecode(base);
  const lent = mode === 'coverage' ? neverMeasured(base) : mode ? undefined : base;
  const freshness = new Freshness(inputs, { flavour: mode ?? 'omitted', base: lent });
  const pool = await session.workers.pool(inputs.installation.toolchain, session.options, mode);
  const compilation = new Compilation(freshness, pool, session);
  try {
    if (mode) tidyOwnRoot(new Freshness(inputs, { flavour: 'omitted', base }), base);
    if (lent) tidyOwnRoot(freshness, lent);
    const stale = freshness.check(modules);
    const wanted = modules.filter((file) => stale.has(file));
    if (wanted.length > 0) await compilation.run(wanted, () => undefined, request.building);
  } catch (error) {
    await session.workers.stop();
    throw error;
  } finally {
    freshness.records.save();
  }
  if (await verifyModules(session, freshness, modules, compilation.compiled.keys()))
    return compileToRun(session, request);
  const { failures } = compilation;
  // A failure is left out, since a test may still run from its source.
  session.events.emit(compilation.eventFor(modules));
  for (const [file, output] of compilation.compiled) {
    // In a mode, the plain compilation has printed the same.
    if (!mode) printed(output.trimEnd()).forEach(session.events.emit);
    for (const text of warningsAbout(file, freshness.records.get(file))) session.events.warn(text);
  }
  const errorOf = (file: string): string =>
    [...closure([file], (each) => [failures.get(each)?.cause ?? []].flat())]
      .flatMap((each) => failures.get(each)?.message ?? [])
      .join('\n');
  const variables = omittedVariables(session);
  return {
    inputs,
    env: { ...session.racketEnvironment, ...variables },
    variables,
    stampOf: (key) => freshness.stampOf(key),
    bytecodeOf: (file) => freshness.bytecodeOf(file),
    importsOf: (file) => freshness.importsOf(file),
    failures: new Map(modules.filter((file) => failures.has(file)).map((file) => [file, errorOf(file)])),
    compiled: [...compilation.compiled.keys()],
    reused: [...compilation.reused],
  };
}

/** The `variables` of a `Runnable`, for a process that is started before it. */
export function omittedVariables({ root, env }: Session): Environment {
  const omitted = join(root, OMITTED_FOLDER);
  // An empty entry stands for Racket's own setting. A path that the variable cannot hold costs only speed.
  return omitted.includes(delimiter)
    ? {}
    : { PLTCOMPILEDROOTS: [env.PLTCOMPILEDROOTS ?? '', omitted].join(delimiter) };
}

/** Compiles again, in the mode, the projects that a build has compiled. */
export async function compileInMode(
  session: Session,
  built: StepEvent[],
  mode: 'errortrace',
): Promise<StepEvent[]> {
  const { workspace } = session;
  const projects = built.flatMap(({ project, step, status }) =>
    step === 'compile' && status === 'success' ? (workspace.project(project) ?? []) : [],
  );
  const modules = projects.flatMap((project) => project.modules);
  const done = await session.exclusively(() => compileToRun(session, { modules, mode }));
  return projects.map((project) => {
    const own = (files: string[]): string[] => files.filter((file) => workspace.ownerOf(file) === project);
    const [compiled, reused] = [own(done.compiled), own(done.reused)];
    const messages = [...new Set(project.modules.flatMap((file) => done.failures.get(file) ?? []))].map(
      failure,
    );
    const idle = compiled.length + reused.length === 0;
    const summary = idle ? undefined : `with ${mode}, ${describeCompiling(compiled.length, reused.length)}`;
    const result: StepEvent = {
      type: 'step',
      project: project.name,
      step: 'compile',
      status: statusOf(messages),
      summary,
      messages,
      compiled,
      reused,
    };
    session.events.emit(result);
    return result;
  });
}

/** Coverage leaves outside code as it is, unless that depends on the workspace's own. */
function neverMeasured(base: Freshness): Base {
  const stamps: Base['stamps'] = new Map();
  // A module gets its stamp after its imports have theirs.
  for (const [file, stamp] of base.stamps)
    if (isWithin(file, STATE_FOLDER) && base.importsOf(file).every((each) => stamps.has(each)))
      stamps.set(file, stamp);
  return { stamps, importsOf: (file) => base.importsOf(file), bytecodeOf: (file) => base.bytecodeOf(file) };
}

/** In a flavour's own folder, keeps only the bytecode that is current, of modules for which `base` has none. */
function tidyOwnRoot(flavour: Freshness, base: Base): void {
  const { records, placement, stamps } = flavour;
  flavour.check(flavour.recorded);
  for (const file of flavour.recorded) if (!stamps.has(file) || base.stamps.has(file)) records.delete(file);
  records.save();
  const kept = new Set(
    flavour.recorded.flatMap((file) => [placement.fileOf(file, 'zo'), placement.fileOf(file, 'dep')]),
  );
  const folder = placement.ownRoot;
  for (const entry of folder !== undefined && statIfPresent(folder)
    ? readdirSync(folder, { recursive: true, withFileTypes: true })
    : []) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !kept.has(path)) rmSync(path, { force: true });
  }
}
