// Which files `raco test` would run, and with what.
import type { Input } from '@plt/action-cache';
import { isIgnoredFolder, type Project, suffixOf, type Workspace } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { itemsOf, textOf, type Datum } from '@plt/sexp';
import { basename } from '@plt/system';
import { child, isWithin } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { InfoFields } from './info-fields.ts';

export interface TestFile {
  file: string;
  /** Absent for a file in no project. */
  project: Project | undefined;
  arguments: string[];
  timeout: number | undefined;
  lock: string | undefined;
  /** From `test-ignore-stderrs`: a pattern for what it may write to stderr under `--drdr`. */
  ignoredErrors?: Datum;
  /** An earlier pass says nothing about it. */
  alwaysRuns: boolean;
  /** From `test-stable-paths`: the clock and random numbers do not change its verdict. */
  isStable: boolean;
  /** From `test-inputs` and `test-env`. Undefined if its info files have neither. */
  declared: Input[] | undefined;
}

export class TestFinder {
  readonly #workspace: Workspace;
  readonly #fields: InfoFields;
  readonly #suffixes = new Set(['rkt', 'ss', 'scm', 'scrbl']);
  readonly #roots: Set<string>;
  readonly #passedOver: Set<string>;
  /** What a plain folder has for `load` or `include`, and no info file to omit. */
  readonly #fragments = new Set<string>();

  constructor({ workspace, options, env }: Session) {
    const { projects } = workspace;
    this.#workspace = workspace;
    this.#fields = new InfoFields(workspace, env);
    this.#roots = new Set(projects.flatMap((project) => [project.root, project.package.root]));
    const foreign = projects.flatMap((project) => project.foreign);
    const holdsProject = (folder: string): boolean => [...this.#roots].some((root) => isWithin(root, folder));
    this.#passedOver = new Set([
      ...options.outputFolders,
      ...foreign.filter((folder) => !holdsProject(folder)),
      ...ignoredAtTop(workspace),
    ]);
    for (const { sources, modules, infos, kind } of projects) {
      for (const file of sources) this.#suffixes.add(suffixOf(file));
      for (const { info } of infos.filter((each) => each.info.fields.includes('doc-module-suffixes')))
        for (const suffix of itemsOf(info.get('doc-module-suffixes')) ?? [])
          this.#suffixes.add(textOf(suffix) ?? 'rkt');
      const compiled = new Set(kind === 'plain' ? modules : sources);
      for (const file of sources) if (!compiled.has(file)) this.#fragments.add(file);
    }
  }

  get warnings(): string[] {
    return [...this.#fields.warnings];
  }

  /** The files of a package that are in none of its collections go with the first of those. */
  ofProject(project: Project): TestFile[] {
    const { tree, projects } = this.#workspace;
    const { root } = project.package;
    const isFirst = projects.find((other) => other.package.root === root) === project;
    const hasInfo = INFO_FILE_NAMES.some((name) => tree.has(child(root, name)));
    const folders = root !== project.root && isFirst && hasInfo ? [root, project.root] : [project.root];
    const files = folders.flatMap((folder) => this.#walk(folder, (inner) => !this.#roots.has(inner)));
    return files.map((file) => ({ ...this.named(file), project }));
  }

  inFolder(folder: string): TestFile[] {
    return this.#walk(folder, () => true).map((file) => this.named(file));
  }

  /** A file that is named is run, whatever its suffix and whatever omits it. */
  named(file: string): TestFile {
    const fields = this.#fields;
    const timeout = fields.valueFor('test-timeouts', file);
    const words = itemsOf(fields.valueFor('test-command-line-arguments', file)) ?? [];
    return {
      file,
      project: this.#workspace.ownerOf(file),
      arguments: words.flatMap((word) => textOf(word) ?? []),
      timeout: timeout?.type === 'number' ? timeout.value : undefined,
      lock: textOf(fields.valueFor('test-lock-names', file)),
      ignoredErrors: fields.ignoredErrorsOf(file),
      alwaysRuns: fields.covers('test-always-run-paths', file) || fields.covers('test-randoms', file),
      isStable: fields.covers('test-stable-paths', file),
      declared: fields.declaredFor(file),
    };
  }

  #walk(folder: string, enters: (folder: string) => boolean): string[] {
    if (this.#fields.covers('test-omit-paths', folder, true)) return [];
    const { files, folders } = this.#workspace.tree.list(folder);
    return [...files, ...folders].sort().flatMap((name) => {
      const path = child(folder, name);
      if (files.has(name)) return this.#isTest(path) ? path : [];
      return isIgnoredFolder(name) || this.#passedOver.has(path) || !enters(path)
        ? []
        : this.#walk(path, enters);
    });
  }

  #isTest(file: string): boolean {
    const fields = this.#fields;
    const isModule =
      this.#suffixes.has(suffixOf(file)) && !basename(file).startsWith('.') && !this.#fragments.has(file);
    return (
      (isModule ||
        fields.covers('test-include-paths', file) ||
        fields.valueFor('test-command-line-arguments', file) !== undefined) &&
      !fields.covers('test-omit-paths', file)
    );
  }
}

/** Beside a package at the root lie other tools' folders, which git is told to ignore. */
function ignoredAtTop({ tree }: Workspace): string[] {
  const text = tree.has('.gitignore') ? Buffer.from(tree.read('.gitignore')).toString() : '';
  const names = text.split('\n').map((rule) => rule.trim().replace(/^\/|\/$/g, ''));
  return names.filter((name) => name === 'dist' || /^\.[^/]+$/.test(name));
}
