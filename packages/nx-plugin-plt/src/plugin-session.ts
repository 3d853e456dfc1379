import { readOptions, Session, type SessionOptions } from '@plt/setup-engine';
import type { TaskEnvironments } from './task-environment.ts';
import { withoutStack } from './without-stack.ts';

/** A session that compiles as Nx's tasks do. */
export async function openSession(
  root: string,
  environments: TaskEnvironments,
  options: SessionOptions = {},
): Promise<Session> {
  return Session.open(root, {
    ...options,
    ...environments.forSession(readOptions(root).targets.compile || ''),
  });
}

// Nx calls a plugin's functions one after another in one process, and gives them no place to share anything.
const sessions = new Map<string, Session>();
let queue: Promise<unknown> = Promise.resolve();

/** Runs `work` on the workspace as it is now, or with `reload` off, as the previous call saw it. */
export function withSession<Result>(
  root: string,
  work: (session: Session) => Result | Promise<Result>,
  { reload = true } = {},
): Promise<Result> {
  const run = async (): Promise<Result> => {
    const known = sessions.get(root);
    if (reload) await known?.reload();
    const session = known ?? (await Session.open(root));
    sessions.set(root, session);
    try {
      return await work(session);
    } finally {
      session.save();
    }
  };
  // The daemon can ask for a new graph while a hook is running.
  const result = queue.then(run).catch(withoutStack);
  queue = result.catch(() => undefined);
  return result;
}
