// What a word after `plt run` or `plt repl` names.
import type { Project, Workspace } from '@plt/collection-graph';
import { planLaunchers } from '@plt/collection-setup';
import type { Launcher } from '@plt/launcher-maker';
import { collectionPath } from '@plt/shipping';
import { isAbsolute, realPath, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, statIfPresent, workspacePath } from '@plt/workspace-files';
import { listNames } from '@plt/workspace-session';

export interface OwnLauncher {
  project: Project;
  launcher: Launcher;
}

/** A launcher, or a module by its path from the workspace root. With no word, the only launcher. */
export function runTarget(workspace: Workspace, word: string | undefined, cwd: string): OwnLauncher | string {
  const plans = [...planLaunchers(workspace)];
  const all = plans.flatMap(([project, { launchers }]) =>
    launchers.map((launcher) => ({ project, launcher })),
  );
  const [only, ...others] = all.filter(({ launcher }) => word === undefined || launcher.name === word);
  if (only && others.length === 0) return only;
  // A launcher may be unknown because its info file is broken.
  const [fault] = [...plans.map(([, plan]) => plan), ...workspace.projects].flatMap(({ errors }) => errors);
  const module =
    word === undefined
      ? undefined
      : (fileAt(workspace, word, cwd) ?? (fault ? undefined : libraryAt(workspace, word)));
  if (module !== undefined) return module;
  if (fault) throw fault;

  const names = all.map(({ launcher }) => launcher.name);
  if (word === undefined)
    throw new UserError(`this workspace has ${only ? 'several launchers' : 'no launcher'}`, {
      hint: only ? `name one: ${listNames(names)}` : 'name a file, as in `plt run main.rkt`',
    });
  throw new UserError(`there is no launcher, file or module \`${word}\` in this workspace`, {
    hint: names.length > 0 ? `its launchers are ${listNames(names, word)}` : modulesHint(workspace, word),
  });
}

/** With no word, the `main.rkt` of the collection around `cwd`, if it has one. */
export function replTarget(workspace: Workspace, word: string | undefined, cwd: string): string | undefined {
  if (word === undefined) {
    const owner = workspace.ownerOf(workspacePath(workspace.root, realPath(cwd)));
    return (owner ? [child(owner.root, 'main.rkt')] : []).find((file) => workspace.tree.has(file));
  }
  const module = fileAt(workspace, word, cwd) ?? libraryAt(workspace, word);
  if (module !== undefined) return module;
  throw new UserError(`there is no file or module \`${word}\` in this workspace`, {
    hint: modulesHint(workspace, word),
  });
}

/** From `cwd`, or else from the workspace root. */
function fileAt({ root }: Workspace, word: string, cwd: string): string | undefined {
  const path = [resolve(cwd, word), resolve(root, word)].find((each) => statIfPresent(each)?.isFile());
  if (path === undefined) return undefined;
  const file = [path, realPath(path)]
    .map((each) => workspacePath(root, each))
    .find((each) => !isAbsolute(each));
  if (file !== undefined) return file;
  throw new UserError(`${word} is outside the workspace, ${root}`, {
    hint: 'run it with `plt exec -- racket`',
  });
}

const libraryAt = (workspace: Workspace, word: string): string | undefined =>
  workspace.findLibrary(collectionPath(word));

function modulesHint({ projects }: Workspace, word: string): string {
  const files = projects.flatMap(({ modules, locked }) => (locked ? [] : modules));
  const code = files.filter((file) => !/(^|\/)info\.(rkt|ss)$|\.scrbl$/.test(file));
  return code.length > 0 ? `its modules are ${listNames(code, word)}` : 'name a file, such as main.rkt';
}
