import { spawnSync } from 'node:child_process';
import { isEditorFile, isIgnoredFolder } from '@plt/collection-graph';
import type { Session } from '@plt/setup-engine';
import { isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { Minimatch } from 'minimatch';
import type { Fileset } from './filesets.ts';

const TOOLS_FOLDERS = [STATE_FOLDER, '.nx', '.git'];

/** The files that globs match, as of the session's last look. */
export class TaskFiles {
  readonly #session: Session;
  readonly #globs = new Map<string, Minimatch>();
  readonly #ignored = new Map<string, boolean>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** As for Nx, a glob for a folder matches all that is in it. */
  matching(fileset: Fileset): string[] {
    const { tree } = this.#session.workspace;
    const left = fileset.flatMap(({ glob }) => (glob.startsWith('!') ? glob.slice(1) : []));
    const isOfTools = (path: string): boolean => TOOLS_FOLDERS.some((folder) => isWithin(path, folder));
    return fileset
      .filter(({ glob }) => !glob.startsWith('!') && !isOfTools(glob))
      .flatMap(({ glob, includeIgnored }) => {
        if (tree.has(glob)) return glob;
        const base = /^([^*?[{(]*)(\/|$)/.exec(glob)?.[1] || '.';
        const files = tree
          .walk(base, (name, path) => !isIgnoredFolder(name) && !isOfTools(path))
          .filter(
            (file) => this.#matches(file, glob) && !isEditorFile(file.slice(file.lastIndexOf('/') + 1)),
          );
        return includeIgnored ? files : this.#withoutIgnored(files);
      })
      .filter((file) => !left.some((glob) => this.#matches(file, glob)));
  }

  #matches(file: string, glob: string): boolean {
    return [glob, `${glob.replace(/\/$/, '')}/**`].some((each) => {
      const matcher = this.#globs.get(each) ?? new Minimatch(each, { dot: true, nocomment: true });
      this.#globs.set(each, matcher);
      return matcher.match(file);
    });
  }

  /** Outside a repository, none is ignored. */
  #withoutIgnored(files: string[]): string[] {
    const { root, env } = this.#session;
    const unknown = files.filter((file) => !this.#ignored.has(file));
    if (unknown.length > 0) {
      const { stdout } = spawnSync('git', ['check-ignore', '--no-index', '--stdin', '-z'], {
        cwd: root,
        env,
        input: unknown.map((file) => `./${file}\0`).join(''),
        maxBuffer: Infinity,
      });
      const ignored = new Set(String(stdout).split('\0'));
      for (const file of unknown) this.#ignored.set(file, ignored.has(`./${file}`));
    }
    return files.filter((file) => !this.#ignored.get(file));
  }
}
