import type { Project } from '@plt/collection-graph';
import { failureMessages, type StepEvent } from '@plt/event-stream';
import { UserError } from '@plt/user-error';
import { type Session } from '@plt/workspace-session';
import { build } from './build.ts';
import { compileToRun, type RunnableRequest, type Runnable } from './compile/runnable.ts';

/** Bytecode that has been checked for all the steps of one job. */
interface Shared {
  bytecode(): Promise<Runnable>;
  /** Those that it has been asked for. */
  modules: Set<string>;
}

const shared = new WeakMap<Session, Shared>();

/**
 * For a plan that has set up what it needs. The steps in `work` share one compilation of `modules`, which the first to
 * need it starts, so they can run side by side. No fault in a project is thrown to them.
 */
export async function withBytecodeReady<Result>(
  session: Session,
  { keepWorkers, ...request }: Omit<RunnableRequest, 'mode'> & { keepWorkers?: boolean },
  work: (bytecode: () => Promise<Runnable>) => Promise<Result>,
): Promise<Result> {
  let runnable: Promise<Runnable> | undefined;
  const bytecode = (): Promise<Runnable> => (runnable ??= compileAlone(session, request, keepWorkers));
  shared.set(session, { bytecode, modules: new Set(request.modules) });
  return work(bytecode).finally(() => shared.delete(session));
}

function compileAlone(session: Session, request: RunnableRequest, keepWorkers = false): Promise<Runnable> {
  return session
    .exclusively(() => compileToRun(session, request))
    .finally(() => (keepWorkers ? undefined : session.workers.stop()));
}

/**
 * Brings these projects' bytecode up to date, and that of more `modules`. Nx may just have restored it, so nothing
 * on disk is trusted. A fault in a project is thrown; one in the other modules is in the result. The workers are
 * ended, to leave their memory to what is run.
 */
export async function readyToRun(
  session: Session,
  projects: Project[],
  { keepWorkers, ...request }: RunnableRequest & { keepWorkers?: boolean } = {},
): Promise<Runnable> {
  const ready = shared.get(session);
  if (ready && request.mode) return compileAlone(session, request);
  if (ready && (request.modules ?? []).every((file) => ready.modules.has(file))) return ready.bytecode();
  try {
    const results = await build(
      session,
      { compile: projects.map(({ name }) => name) },
      { silent: true, amongTasks: true },
    );
    const errors = failureMessages(decisive(session, results));
    if (errors.length > 0) throw new UserError(errors.join('\n'));
    const runnable = await session.exclusively(() => compileToRun(session, request));
    runnable.compiled.push(...results.flatMap(({ compiled = [] }) => compiled));
    runnable.reused.push(...results.flatMap(({ reused = [] }) => reused));
    return runnable;
  } finally {
    if (!keepWorkers) await session.workers.stop();
  }
}

/** Leaves out the results of plain folders, whose modules stand alone: one that is broken fails only its users. */
export function decisive({ workspace }: Session, results: StepEvent[]): StepEvent[] {
  return results.filter(({ project, status }) => {
    const { kind, errors = [] } = workspace.project(project) ?? {};
    return status === 'success' || kind !== 'plain' || errors.length > 0;
  });
}
