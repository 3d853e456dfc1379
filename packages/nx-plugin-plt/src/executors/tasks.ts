// What an executor's work is given, and how it answers.
import type { Project } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';
import type { Session, WorkPlan } from '@plt/setup-engine';
import { describeError, UserError } from '@plt/user-error';
import type { TaskName } from '../task-environment.ts';

/** One of Nx's tasks, as an executor needs it. */
export interface ExecutorTask<Options> {
  id: string;
  /** The project's folder, or the archive's file. Another plugin may have given the project another name. */
  root: string;
  options: Options;
  /** The tasks that it waits for directly. */
  waitsFor: TaskName[];
  /** The targets of its project that are in the same run. */
  alongside: string[];
  /** The task's own environment, with its project's `.env` files. */
  env: Environment;
}

export type Status = 'success' | 'failure' | 'skipped';
export type Finish = (id: string, status: Status, lines: (string | undefined)[]) => void;

export interface Output {
  finish: Finish;
  /** These two show a line at once. */
  log(text: string): void;
  warn(text: string): void;
}

/** `setup` says how much is still to be set up for the tasks. */
export type Work<Options> = (
  session: Session,
  tasks: ExecutorTask<Options>[],
  output: Output,
  setup: WorkPlan['setup'],
) => Promise<void>;

/** For tasks that are done one after another, each on one project. */
export function eachProject<Options>(
  work: (
    session: Session,
    project: Project,
    task: ExecutorTask<Options>,
    output: Output,
  ) => Promise<string | undefined>,
): Work<Options> {
  return async (session, tasks, output) => {
    for (const task of tasks) {
      const { id, root } = task;
      try {
        output.finish(id, 'success', [await work(session, projectAt(session, root), task, output)]);
      } catch (error) {
        output.finish(id, 'failure', [describeError(error).replaceAll(`${session.root}/`, '')]);
      }
    }
  };
}

export function projectAt({ workspace }: Session, root: string): Project {
  const project = workspace.ownerOf(root);
  if (project?.root === root) return project;
  throw new UserError(`${root} is not a Racket collection`, {
    hint: 'this executor is for the projects that nx-plugin-plt finds',
  });
}
