import { isAbsolute, realPath, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, statIfPresent, workspacePath } from '@plt/workspace-files';
import { projectsNamed, type Session } from '@plt/workspace-session';
import { TestFinder, type TestFile } from './choose-files.ts';

/** FILE:LINE, or FILE:LINE:COLUMN as messages have it, unless that is a path from one of the `folders`. */
export function splitLine(word: string, folders: string[]): { path: string; line?: number } {
  const [, path, line] = /^(.+?):(\d+)(?::\d+)?:?$/.exec(word) ?? [];
  return path === undefined || folders.some((folder) => statIfPresent(resolve(folder, word)))
    ? { path: word }
    : { path, line: Number(line) };
}

/** The files that words on the command line mean. A word is a path from `cwd` or from the root, or a collection. */
export function chooseTests(session: Session, targets: string[], cwd: string): TestFile[] {
  const { workspace, root } = session;
  const finder = new TestFinder(session);
  // Of the code that is not the workspace's own, only archives are tested unasked.
  const own = workspace.projects.filter((project) => project.kind !== 'planet' && !project.locked);
  const filesFor = (word: string): TestFile[] => {
    const path = [resolve(cwd, word), resolve(root, word)].find((each) => statIfPresent(each));
    if (path === undefined) {
      if (/\.\w+$|^\.{0,2}\//.test(word) && !workspace.project(word))
        throw new UserError(`there is no file or folder ${word}`, {
          hint: 'name a file, a folder or a collection',
        });
      const [collection, ...rest] = word.replace(/\/$/, '').split('/');
      return projectsNamed(workspace, word).flatMap((project) =>
        rest.length > 0 && project.collection === collection
          ? finder.inFolder(rest.reduce(child, project.root))
          : finder.ofProject(project),
      );
    }
    const local = [path, realPath(path)]
      .map((each) => workspacePath(root, each))
      .find((each) => !isAbsolute(each));
    if (local === undefined)
      throw new UserError(`${word} is outside the workspace, ${root}`, {
        hint: 'run it with `plt exec -- raco test`',
      });
    return statIfPresent(path)?.isDirectory() ? finder.inFolder(local) : [finder.named(local)];
  };
  const words = targets.map((word) => splitLine(word, [cwd, root]).path);
  const files =
    words.length > 0 ? words.flatMap(filesFor) : own.flatMap((project) => finder.ofProject(project));
  for (const warning of finder.warnings) session.events.warn(warning);
  return [...new Map(files.map((file) => [file.file, file])).values()];
}
