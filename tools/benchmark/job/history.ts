// The commits that the CI job is replayed on.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { closure, WorkspaceLoader } from '../../../packages/collection-graph/src/index.ts';
import { isolatedEnvironment, type Environment } from '../../sandbox/environment.ts';
import { copyPackages, PACKAGE_SETS } from '../../workspaces/real-packages.ts';
import { writeFiles } from '../../workspaces/write-files.ts';
import type { Bench } from '../bench.ts';
import { measure } from '../measure.ts';

/** A private clone of the repository, to which commits can be added. */
export class History {
  readonly folder: string;
  readonly name: string;
  readonly #env: Environment;

  private constructor(base: string, name: string) {
    this.folder = join(base, name);
    this.name = name;
    this.#env = isolatedEnvironment(base);
    mkdirSync(this.folder, { recursive: true });
  }

  static async of(repository: string, last: string, base: string): Promise<History> {
    const history = new History(base, basename(repository).replace(/\.git$/, ''));
    await history.#git('clone', '--quiet', repository, '.');
    await history.#git('checkout', '--quiet', '-B', 'replayed', last);
    return history;
  }

  /** Installed packages, a test for each of their modules that needs no display, and commits spread over those. */
  static async made({ racket }: Bench, base: string, commits: number): Promise<History> {
    const history = new History(base, 'made');
    copyPackages(racket, PACKAGE_SETS.small, history.folder);
    const tested = ['datalog', 'racklog', 'lazy'].flatMap((name) =>
      readdirSync(join(history.folder, 'pkgs', name))
        .filter((file) => file.endsWith('.rkt') && file !== 'info.rkt')
        .map((file) => `${name}/${file}`),
    );
    const testOf = (path: string): string => `#lang racket/base
(module+ test
  (require rackunit)
  (dynamic-require '(lib "${path}") #f)
  (check-true (module-declared? '(lib "${path}"))))
`;
    writeFiles(history.folder, {
      'pkgs/checks/info.rkt': `#lang info\n(define deps '("base" "rackunit-lib"))\n`,
      ...Object.fromEntries(tested.map((path) => [`pkgs/checks/${path.replace('/', '-')}`, testOf(path)])),
    });
    await history.#git('init', '--quiet');
    await history.commit();
    const editable = tested.map((path) => `pkgs/${path}`).filter((file) => history.#isEditable(file));
    for (let index = 0; index < commits; index++)
      await history.#edit(editable[(index * 5) % editable.length] ?? '');
    return history;
  }

  /** The last `count` commits and the one before them, oldest first. */
  async lastCommits(count: number): Promise<string[]> {
    return (await this.#git('rev-list', '--first-parent', '--reverse', `-${count + 1}`, 'HEAD')).split('\n');
  }

  /** The last `count` commits that change code, and the one before the first of them, oldest first. */
  async lastChangesToCode(count: number): Promise<string[]> {
    const all = (await this.#git('rev-list', '--first-parent', 'HEAD')).split('\n');
    const chosen: string[] = [];
    for (const commit of all.slice(0, -1))
      if (chosen.length < count && (await this.changesCode(commit))) chosen.unshift(commit);
    return [all[all.indexOf(chosen[0] ?? '') + 1] ?? '', ...chosen];
  }

  /** Whether it changes a module other than an info file or a manual's `.scrbl` file. */
  async changesCode(commit: string): Promise<boolean> {
    const files = (await this.#git('diff', '--name-only', '-z', `${commit}~`, commit)).split('\0');
    return files.some((file) => /\.(rkt|ss|scm)$/.test(file) && !/^info\./.test(basename(file)));
  }

  /** Commits what has changed, which may be nothing. */
  async commit(): Promise<string> {
    await this.#git('add', '--all');
    await this.#git('commit', '--quiet', '--allow-empty', '--message', 'Edit');
    return this.#git('rev-parse', 'HEAD');
  }

  /** Commits a change to the module with tests that the fewest others reach, if there is one. */
  async editLeaf(): Promise<{ commit: string; file: string } | undefined> {
    const { modules, projects } = await new WorkspaceLoader(this.folder).load();
    const users = (file: string): string[] =>
      [...modules].flatMap(([user, { links }]) => (links.some(({ to }) => to === file) ? user : []));
    const [leaf] = projects
      .flatMap(({ sources }) => sources)
      .filter((file) => this.#isEditable(file) && /\(module[+*]? test\b/.test(this.#read(file)))
      .map((file) => ({ file, reach: closure([file], users).size }))
      .sort((a, b) => a.reach - b.reach);
    return leaf && { commit: await this.#edit(leaf.file), file: leaf.file };
  }

  /** Makes `folder` a fresh clone at the commit. */
  async checkOut(commit: string, folder: string): Promise<void> {
    rmSync(folder, { recursive: true, force: true });
    await this.#git('clone', '--quiet', '--no-checkout', '.', folder);
    await this.#git('-C', folder, 'checkout', '--quiet', '--detach', commit);
  }

  /** Makes a clone as fresh but for its bytecode, and the times of the files that stay the same. */
  async moveKeepingBytecode(commit: string, folder: string): Promise<void> {
    await this.#git('-C', folder, 'fetch', '--quiet', 'origin', 'HEAD');
    await this.#git('-C', folder, 'checkout', '--quiet', '--force', '--detach', commit);
    await this.#git('-C', folder, 'clean', '-xdf', '--quiet', '--exclude=compiled');
  }

  #isEditable(file: string): boolean {
    return /^(\s|;.*\n)*#lang (at-exp )?(racket|scheme)(\/base)?\s/.test(this.#read(file));
  }

  #read(file: string): string {
    return readFileSync(join(this.folder, file), 'utf8');
  }

  async #edit(file: string): Promise<string> {
    appendFileSync(join(this.folder, file), `\n(define benchmark-edit-${this.#read(file).length} (box 0))\n`);
    return this.commit();
  }

  async #git(...args: string[]): Promise<string> {
    return (await measure('git', args, { cwd: this.folder, env: this.#env })).stdout;
  }
}

/** The outermost folders with an info file. */
export function packageFoldersIn(folder: string): string[] {
  if (existsSync(join(folder, 'info.rkt'))) return [folder];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .flatMap(({ name }) => packageFoldersIn(join(folder, name)));
}
