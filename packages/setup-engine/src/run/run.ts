// `plt run` and `plt repl`: build what is needed, and say what to start.
import { collecting } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';
import { write } from '@plt/sexp';
import { startOf } from '@plt/shipping';
import { join } from '@plt/system';
import type { Session } from '@plt/workspace-session';
import { makeReady } from './make-ready.ts';
import { replTarget, runTarget } from './targets.ts';

export interface RunRequest {
  /** As it was typed. */
  name: string | undefined;
  cwd: string;
}

export interface Invocation {
  program: string;
  args: string[];
  env: Environment;
}

/** The program's own arguments follow `args`. */
export async function prepareRun(session: Session, { name, cwd }: RunRequest): Promise<Invocation> {
  const { root, workspace, options } = session;
  const target = runTarget(workspace, name, cwd);
  if (typeof target === 'string') {
    const env = await makeReady(session, { modules: [target] });
    return { program: (await session.toolchain()).executable, args: ['-u', join(root, target)], env };
  }
  const { project, launcher } = target;
  // Flags such as `-e` do not show what they load.
  const { libraries = [] } = collecting([], () => startOf(launcher)) ?? {};
  const modules = libraries.flatMap((path) => workspace.findLibrary(path) ?? []);
  const likely = modules.length === 0 ? project.modules : [];
  const env = await makeReady(session, { modules, likely, launching: project });
  const script = `${launcher.name}${process.platform === 'win32' ? '.cmd' : ''}`;
  return { program: join(root, options.outputs.bin, script), args: [], env };
}

export async function prepareRepl(session: Session, { name, cwd }: RunRequest): Promise<Invocation> {
  const { root, workspace } = session;
  const file = replTarget(workspace, name, cwd);
  const needs =
    file === undefined
      ? { modules: [], likely: workspace.projects.flatMap(({ modules }) => modules) }
      : { modules: [file] };
  const env = await makeReady(session, needs);
  const entering = (path: string): string[] => [
    '-e',
    `((dynamic-require 'racket/enter 'dynamic-enter!) '(file ${write({ type: 'string', value: path })}))`,
  ];
  const args = ['-i', ...(file === undefined ? [] : entering(join(root, file)))];
  return { program: (await session.toolchain()).executable, args, env };
}
