// Nx restores files as it stored them, without asking whether Racket can use them. `setup` sees to that, so this
// is for runs that end at `compile`, or at a failure.
import type { TaskResult } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { failureMessages } from '@plt/event-stream';
import {
  build,
  builtElsewhere,
  openFreshness,
  removeOutdatedBytecode,
  unitsFor,
  type Session,
} from '@plt/setup-engine';
import { UserError } from '@plt/user-error';
import { hasNxDaemon } from '@plt/workspace-files';
import { openSession } from '../plugin-session.ts';
import { TaskEnvironments } from '../task-environment.ts';

export async function checkUnchecked(
  { root, options, workspace }: Session,
  results: TaskResult[],
): Promise<void> {
  const statuses = (target: string | false): Map<Project, string> =>
    new Map(
      results.flatMap(({ task, status }) => {
        const project = task.target.target === target ? workspace.ownerOf(task.projectRoot ?? '') : undefined;
        return project && project.root === task.projectRoot ? [[project, status]] : [];
      }),
    );
  const setUp = [...statuses(options.targets.setup)].flatMap(([{ name }, status]) =>
    status === 'success' ? name : [],
  );
  const checked = new Set(unitsFor(workspace, setUp));
  const unchecked = [...statuses(options.targets.compile)].filter(
    ([project]) => !checked.has(workspace.unitOf(project)),
  );
  if (unchecked.length === 0) return;
  const named = (test: (status: string) => boolean): string[] =>
    unchecked.flatMap(([{ name }, status]) => (test(status) ? name : []));
  const restored = named((status) => status.includes('cache'));
  const session = await openSession(root, new TaskEnvironments(root, process.env));
  try {
    if (!(await session.registerIfInstalled())) return;
    if (hasNxDaemon(root)) await removeMisfits(session, new Set(restored));
    else await replaceMisfits(session, [...restored, ...named((status) => status === 'success')]);
  } finally {
    await session.close();
  }
}

async function replaceMisfits(session: Session, projects: string[]): Promise<void> {
  if (projects.length === 0) return removeMisfits(session, new Set());
  const results = await build(session, { compile: projects }, { installers: [] });
  const again = results.flatMap(({ compiled = [] }) => compiled);
  if (again.length > 0)
    session.events.notice(
      `compiled again, because the cached bytecode does not fit this checkout: ${again.join(', ')}`,
    );
  const errors = failureMessages(results);
  if (errors.length > 0) throw new UserError(errors.join('\n'));
}

/** The daemon lacks some of the tasks' variables, so it compiles nothing. Racket then compiles in memory. */
async function removeMisfits(session: Session, restored: ReadonlySet<string>): Promise<void> {
  const { workspace } = session;
  const removed = await session.exclusively(async () =>
    removeOutdatedBytecode(await openFreshness(session), (file, cause) => {
      const { name = '', env = [] } = workspace.ownerOf(file) ?? {};
      const inKey =
        cause.kind === 'input' && cause.input.kind === 'variable' && env.includes(cause.input.subject);
      return builtElsewhere(file, cause) && (inKey || !restored.has(name));
    }),
  );
  const misfits = removed.filter((file) => restored.has(workspace.ownerOf(file)?.name ?? ''));
  if (misfits.length > 0)
    session.events.notice(
      `the cached bytecode of ${misfits.join(', ')} may not fit, so it is removed; \`setup\` makes it again`,
    );
}
