import type { Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import type { Session } from '../session/session.ts';
import { build } from './build.ts';

/** Nx may just have restored these projects' bytecode, which Racket ignores until it is checked and dated. */
export async function readyToRun(session: Session, projects: Project[]): Promise<void> {
  const results = await build(session, { compile: projects.map(({ name }) => name) }, { cached: [] });
  await session.workers.stop();
  const errors = results.flatMap(({ status, messages }) => (status === 'failure' ? messages : []));
  if (errors.length > 0) throw new UserError(errors.join('\n'));
}
