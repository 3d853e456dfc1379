import { child, isAlien, type Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { Reach } from '../../session/reach.ts';
import type { Session } from '../../session/session.ts';
import { readyToRun } from '../ready-to-run.ts';

export interface TestOptions {
  /** Flags for `raco test`. */
  args?: string[];
}

/** Runs `raco test` on a project, printing as it goes. Says whether the tests passed. */
export async function testProject(
  session: Session,
  project: Project,
  { args = [] }: TestOptions = {},
): Promise<boolean> {
  await readyToRun(session, new Reach(session.workspace).projects(project));
  const { executable } = await session.toolchain();
  const { execa } = await import('execa');
  // With -m, a file that is named is chosen or omitted just as one found in a folder is.
  const words = ['-N', 'raco', '-l-', 'raco', 'test', '-m', ...args, '--', ...pathsIn(session, project.root)];
  const run = execa(executable, words, {
    cwd: session.root,
    env: session.racketEnvironment,
    extendEnv: false,
    stdin: 'ignore',
    buffer: false,
    reject: false,
  });
  run.stdout.pipe(process.stdout, { end: false });
  run.stderr.pipe(process.stderr, { end: false });
  const { exitCode, signal, code } = await run;
  if (exitCode === undefined) throw new UserError(`\`raco test\` did not finish (${signal ?? code})`);
  return exitCode === 0;
}

/** `raco test` enters every subfolder, so a folder that holds a foreign one is named by its other entries. */
function pathsIn(session: Session, directory: string): string[] {
  const { files, folders } = session.workspace.tree.list(directory);
  const foreign = ['dist', ...session.options.outputFolders, ...session.options.collects];
  const all = [...folders].filter((name) => name !== 'compiled');
  const own = all.filter((name) => !isAlien(name) && !foreign.includes(child(directory, name)));
  const inner = own.flatMap((name) => pathsIn(session, child(directory, name)));
  const whole = inner.join('\0') === all.map((name) => child(directory, name)).join('\0');
  // Files come first, so that the info file's `test-omit-paths` is known before any subfolder is entered.
  return whole ? [directory] : [...[...files].map((name) => child(directory, name)), ...inner];
}
