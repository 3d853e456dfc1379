import { readdirSync } from 'node:fs';
import { isEditorFile, type Project, spellings, type Workspace } from '@plt/collection-graph';
import type { Environment, Installation, Stamp } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { BUILD_ID, type FileHashes, sha1 } from '@plt/workspace-files';
import { tracingVariables } from './tracing.ts';
import { WorkspaceImports } from './workspace-imports.ts';

export const LIBRARY = 'lib:';

/** Variables to set, or to unset, while one project's modules are compiled. */
export type ProjectVariables = (project: Project, workspace: Workspace) => Environment | undefined;

/** Finds modules as Racket would, and knows the environment in which each is compiled. */
export class Inputs {
  readonly workspace: Workspace;
  readonly installation: Installation;
  readonly hashes: FileHashes;
  /** What a record's `toolchain` must be. */
  readonly toolchain: string;
  readonly #env: Environment;
  readonly #resolved = new Map<string, string | undefined>();
  readonly #workspaceImports: WorkspaceImports;
  readonly #projectVariables: ProjectVariables | undefined;
  readonly #settings = new Map<Project, { variables?: Environment; env: Environment }>();
  #layout: string | undefined;

  constructor(
    workspace: Workspace,
    installation: Installation,
    hashes: FileHashes,
    env: Environment,
    projectVariables?: ProjectVariables,
  ) {
    this.workspace = workspace;
    this.installation = installation;
    this.hashes = hashes;
    this.toolchain = `Racket ${installation.toolchain.identity}, nx-plugin-plt ${BUILD_ID}`;
    this.#env = env;
    this.#projectVariables = projectVariables;
    this.#workspaceImports = new WorkspaceImports(workspace, installation);
  }

  /** Changes when a module is added, deleted or moved. */
  get layout(): string {
    return (this.#layout ??= sha1(this.workspace.projects.flatMap(({ sources }) => sources).join('\0')));
  }

  /** The file that an import's key names now: relative if it is in the workspace, undefined if there is none. */
  resolve(key: string): string | undefined {
    if (!this.#resolved.has(key)) this.#resolved.set(key, this.#search(key));
    return this.#resolved.get(key);
  }

  /** The workspace module that an import's key names, if it names one. */
  moduleOf(key: string): string | undefined {
    const file = this.resolve(key);
    return file === undefined || isAbsolute(file) ? undefined : file;
  }

  /** The keys of the workspace's modules that an installed one imports, however indirectly. */
  workspaceImportsOf(key: string): string[] {
    const file = this.resolve(key);
    return file === undefined || !isAbsolute(file)
      ? []
      : this.#workspaceImports.from(file).map((path) => LIBRARY + path);
  }

  /** For a key that names no module of the workspace. It says which of those it leads to, but not what they hold. */
  installedStamp(key: string): Stamp {
    const stamp = this.installation.stampOf(this.resolve(key));
    const imported = this.workspaceImportsOf(key);
    return imported.length === 0 ? stamp : { ...stamp, hash: sha1(stamp.hash + imported.join()) };
  }

  /** The hash of a file as it is this instant. A name that ends in `/` stands for a folder's list of names. */
  hashNow(path: string): string {
    if (!path.endsWith('/')) return this.hashes.of(path);
    if (!this.hashes.stat(path)?.isDirectory()) return '';
    const names = readdirSync(this.hashes.absolute(path)).filter(
      (name) => name !== 'compiled' && !isEditorFile(name),
    );
    return sha1(names.sort().join('/'));
  }

  /** The hash of a file as the graph saw it, which also works for one in an archive. */
  hash(path: string): string {
    return path.endsWith('/') || isAbsolute(path) ? this.hashNow(path) : this.workspace.tree.hash(path);
  }

  /** What a module's project adds to the environment in which it is compiled. */
  variablesFor(file: string): Environment | undefined {
    const owner = this.workspace.ownerOf(file);
    return owner && this.#settingOf(owner).variables;
  }

  /** The whole environment in which a module is compiled. */
  environmentFor(file: string): Environment {
    const owner = this.workspace.ownerOf(file);
    return owner ? this.#settingOf(owner).env : this.#env;
  }

  #settingOf(project: Project): { variables?: Environment; env: Environment } {
    let setting = this.#settings.get(project);
    if (setting) return setting;
    const [own, tracing] = [this.#projectVariables?.(project, this.workspace), tracingVariables(project)];
    const variables = tracing ? { ...own, ...tracing } : own;
    setting = { variables, env: variables ? { ...this.#env, ...variables } : this.#env };
    this.#settings.set(project, setting);
    return setting;
  }

  #search(key: string): string | undefined {
    const { installation, workspace } = this;
    if (key.startsWith(LIBRARY)) {
      const path = key.slice(LIBRARY.length);
      return installation.findCore(path) ?? workspace.findLibrary(path) ?? installation.find(path);
    }
    // The user's packages, or Racket itself, may be installed inside the checkout.
    const absolute = this.hashes.absolute(key);
    return isAbsolute(key) || (!workspace.modules.has(key) && installation.holds(absolute))
      ? installation.findFile(absolute)
      : spellings(key).flatMap((file) => workspace.tree.find(file) ?? [])[0];
  }
}
