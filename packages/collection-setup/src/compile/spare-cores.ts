// While a build leaves a core free, a test or a manual whose own modules are ready runs on it. Such work only fills the
// store, and gives up before any effect. Its result counts if the run that follows the build finds its inputs unchanged.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { INSTALLER_FIELDS, type Project } from '@plt/collection-graph';
import { Reach, type Session, withDependents } from '@plt/workspace-session';
import { hasInstaller } from '../installers/installers.ts';
import type { Beside } from './compilation.ts';
import type { Freshness } from './freshness.ts';
import { omittedVariables, type Runnable } from './runnable.ts';

export type ReadyModules = Pick<Runnable, 'inputs' | 'variables' | 'stampOf' | 'importsOf' | 'bytecodeOf'>;

export interface EarlyWork {
  /** It starts once these are compiled. */
  modules: string[];
  run(ready: ReadyModules): Promise<void>;
}

/** A core counts as free if it is so at two looks in a row. */
const LOOK_MILLISECONDS = 100;

/** `list` gives the work, the most urgent first. It is asked only if a core is ever free. */
export function onSpareCores(session: Session, list: () => EarlyWork[]): Beside | undefined {
  if (session.verification || session.store.isBypassed) return undefined;
  const cores = session.options.workers ?? availableParallelism();
  // The build takes a core back as soon as it has work for it.
  if (cores === 1) return undefined;
  let waiting: EarlyWork[] | undefined;
  let running = 0;
  return (freshness, busyWorkers) => {
    let [wasFree, isOver] = [false, false];
    const isFree = (): boolean => !isOver && busyWorkers() + running < cores;
    const isReady = ({ modules }: EarlyWork): boolean => modules.every((file) => freshness.stamps.has(file));
    const start = (work: EarlyWork): Promise<void> => {
      waiting = waiting?.filter((each) => each !== work);
      running++;
      return work.run(readyNow(session, freshness)).finally(() => running--);
    };
    const startNext = async (): Promise<void> => {
      while (isFree()) {
        const work = (waiting ??= list()).find(isReady);
        if (!work) return;
        await start(work);
      }
    };
    const timer = setInterval(() => {
      // The run that follows meets any fault again, and tells it.
      if (wasFree) startNext().catch(() => (waiting ??= []));
      wasFree = isFree();
    }, LOOK_MILLISECONDS);
    return async () => {
      isOver = true;
      clearInterval(timer);
      // What waited for the last modules need not wait for the check that follows too. More is left to the run proper.
      const last = waiting?.filter(isReady) ?? [];
      if (last.length + running > cores) return;
      for (const work of last) start(work).catch(() => undefined);
      await setImmediate();
    };
  };
}

/** What depends on an installer has to wait for it. A file in no project could depend on any. */
export function needsNoInstaller({ workspace }: Session): (project: Project | undefined) => boolean {
  const names = workspace.projects.flatMap((each) =>
    hasInstaller(each, ...INSTALLER_FIELDS) ? each.name : [],
  );
  const installing = withDependents(workspace, names);
  const needs = (project: Project): boolean =>
    Reach.of(workspace)
      .projects(project)
      .some(({ name }) => installing.has(name));
  return (project) => installing.size === 0 || (project !== undefined && !needs(project));
}

/** A module that is not ready now may be loaded from stale bytecode, so it must have no stamp when the work ends. */
function readyNow(session: Session, freshness: Freshness): ReadyModules {
  const { inputs } = freshness;
  const stamps = new Map(freshness.stamps);
  return {
    inputs,
    variables: omittedVariables(session),
    importsOf: (file) => freshness.importsOf(file),
    bytecodeOf: (file) => (stamps.has(file) ? freshness.bytecodeOf(file) : undefined),
    stampOf(key) {
      const file = inputs.moduleOf(key);
      return file === undefined ? inputs.installedStamp(key) : stamps.get(file);
    },
  };
}
