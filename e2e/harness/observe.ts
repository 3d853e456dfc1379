// Looks at a built workspace as its users' programs do.
import { statSync } from 'node:fs';
import type { RunOptions, Workspace } from './workspace.ts';

const OBSERVER = `
(define load (current-load))
(current-load (lambda (file name)
  (unless (regexp-match? #rx"[.]zo$" file) (printf "source ~a\\n" file))
  (load file name)))
(for ([request (current-command-line-arguments)])
  (define-values (module name) (apply values (read (open-input-string request))))
  (printf "value ~a\\n" (with-handlers ([exn:fail? (lambda (error) 'error)]) (dynamic-require module name))))`;

/** Runs plain Racket, as a launcher does, with no help from `plt exec`. */
export function plainRacket(workspace: Workspace, args: string[], options: RunOptions = {}) {
  const env = { PLTADDONDIR: workspace.path('.setup-plt/addon'), ...options.env };
  return workspace.run('racket', args, { ...options, env });
}

/** Loads exports, each given as `module name`. Also lists the files that Racket had to load from source. */
export async function observe(workspace: Workspace, exports: string[], env: RunOptions['env'] = {}) {
  const requests = exports.map((each) => `(${each})`);
  const { stdout } = await plainRacket(workspace, ['-I', 'racket/base', '-e', OBSERVER, '--', ...requests], {
    env,
  });
  const lines = (kind: string) =>
    stdout.split('\n').flatMap((line) => (line.startsWith(`${kind} `) ? line.slice(kind.length + 1) : []));
  return { values: lines('value'), fromSource: lines('source') };
}

export function bytecodeFiles(workspace: Workspace): string[] {
  return workspace.list().filter((file) => /(^|\/)compiled\/.*\.zo$/.test(file) && !file.startsWith('.nx/'));
}

/** The `.zo` files that `work` wrote. Racket writes each under a new name and renames it. */
export async function rewrittenBy(workspace: Workspace, work: () => Promise<unknown>): Promise<string[]> {
  const identity = (file: string) => {
    const { ino, birthtimeMs } = statSync(workspace.path(file));
    return `${ino} ${birthtimeMs}`;
  };
  const before = new Map(bytecodeFiles(workspace).map((file) => [file, identity(file)]));
  await work();
  return bytecodeFiles(workspace).filter((file) => before.get(file) !== identity(file));
}

/** Runs Nx so that each task's output is shown, and says which tasks were not cache hits. `setup` always runs, and is left out. */
export async function runTasks(
  workspace: Workspace,
  args: string[] = ['run-many', '-t', 'setup'],
  options: RunOptions = {},
) {
  const result = await workspace.nx([...args, '--output-style=static'], options);
  const tasks = [...result.output.matchAll(/^(?:> |\S+ +)nx run (\S+)(.*)$/gm)].filter(
    ([line]) => !/:setup\b/.test(line),
  );
  const named = (some: typeof tasks) => [...new Set(some.map(([, task = '']) => task))].sort();
  return {
    ...result,
    tasks: named(tasks),
    missed: named(tasks.filter(([, , note]) => !note?.includes('cache'))),
  };
}
