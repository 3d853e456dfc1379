// An installed module can import one of the workspace's: one that replaces an installed library, or, from a package of
// the user's, any other. Racket resolves such an import once in a process, so watching it shows only the first user.
import { closure, type Workspace } from '@plt/collection-graph';
import type { Installation } from '@plt/racket-bridge';
import { below, isWithin } from '@plt/workspace-files';

export class WorkspaceImports {
  readonly #workspace: Workspace;
  readonly #installation: Installation;
  readonly #found = new Map<string, string[]>();
  #replacesAny: boolean | undefined;

  constructor(workspace: Workspace, installation: Installation) {
    this.#workspace = workspace;
    this.#installation = installation;
  }

  /** The collection paths of the workspace's modules that an installed file imports, however indirectly. */
  from(file: string): string[] {
    const known = this.#found.get(file);
    if (known) return known;
    const paths = new Set<string>();
    closure([file], (module) =>
      (this.#mayLeadBack(module) ? this.#installation.importsOf(module) : []).flatMap(({ library, to }) => {
        if (library === undefined || !this.#isInWorkspace(library)) return to ?? [];
        paths.add(library);
        return [];
      }),
    );
    this.#found.set(file, [...paths].sort());
    return this.from(file);
  }

  #isInWorkspace(library: string): boolean {
    return this.#workspace.findLibrary(library) !== undefined && !this.#installation.findCore(library);
  }

  /** Following all of the installation's imports takes a while, and is seldom needed. */
  #mayLeadBack(module: string): boolean {
    const installation = this.#installation;
    if (isWithin(module, installation.toolchain.folders.collects)) return false;
    if (!installation.isOwn(module)) return true;
    return (this.#replacesAny ??= this.#workspace.projects.some(({ kind, collection, root, sources }) =>
      sources.some(
        (file) =>
          kind === 'collection' &&
          !/(^|\/)info\.(rkt|ss)$/.test(file) &&
          installation.find(`${collection}/${below(root, file)}`) !== undefined,
      ),
    ));
  }
}
