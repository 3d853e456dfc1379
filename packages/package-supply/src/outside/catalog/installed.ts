import { allDependencies, declarationsOf, type Declarations, type Host } from '@plt/catalog-client';
import { closure, collecting } from '@plt/collection-graph';
import { getInfo } from '@plt/info-reader';
import type { Installation } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { isWithin, namesIn, statIfPresent } from '@plt/workspace-files';

type Installed = ReturnType<Installation['packages']>[number];

/** What every Racket has, and the package that depends on all the rest of a full one. */
const DISTRIBUTION = ['base', 'racket-lib', 'main-distribution'];

/** The packages that Racket has without the lock. */
export class InstalledPackages implements Host {
  readonly version: string;
  readonly platform: string[];
  readonly #installation: Installation;
  readonly #byName: Map<string, Installed>;
  readonly #all: Installed[];
  /** The folders of those that are not part of the installation. */
  readonly #users: Set<string>;
  readonly #declarations = new Map<string, Declarations | undefined>();
  #distribution: Set<string> | undefined;

  constructor(installation: Installation) {
    this.#installation = installation;
    this.version = installation.toolchain.version;
    this.platform = installation.toolchain.platform;
    const isFetched = ({ directory }: Installed): boolean => this.#isLacking(directory);
    const all = installation.packages();
    this.#all = [...all.filter((pkg) => !isFetched(pkg)), ...all.filter(isFetched)];
    this.#users = new Set(installation.userPackages().map(({ directory }) => directory));
    this.#byName = new Map(this.#all.toReversed().map((pkg) => [pkg.name, pkg]));
  }

  has(name: string): 'distribution' | 'installed' | undefined {
    if (!this.get(name)) return undefined;
    this.#distribution ??= closure(DISTRIBUTION, (each) => {
      const declarations = this.declarationsOf(each);
      return declarations ? allDependencies(declarations).map((dependency) => dependency.name) : [];
    });
    if (this.#distribution.has(name)) return 'distribution';
    return this.isBuiltIn(name) ? 'installed' : undefined;
  }

  /** What has been fetched to complete a minimal Racket still counts as lacking. */
  lacks(name: string): boolean {
    return this.#isLacking(this.get(name)?.directory);
  }

  lacksModule(path: string): boolean {
    return this.#isLacking(this.#installation.find(path));
  }

  /** Whether it is in the installation itself, and not among the user's packages. */
  isBuiltIn(name: string): boolean {
    const pkg = this.get(name);
    return pkg !== undefined && !this.#users.has(pkg.directory);
  }

  /** A package whose link has been taken away is listed still, but Racket does not find its modules. */
  get(name: string): Installed | undefined {
    const pkg = this.#byName.get(name);
    if (!pkg) return undefined;
    const { collection, directory } = pkg;
    const isFound = (each: string, folder: string): boolean =>
      this.#installation.foldersOf(each).includes(folder);
    if (collection !== undefined) return isFound(collection, directory) ? pkg : undefined;
    const held = namesIn(directory).filter(
      (each) => each !== 'compiled' && statIfPresent(join(directory, each))?.isDirectory(),
    );
    return held.length === 0 || held.some((each) => isFound(each, join(directory, each))) ? pkg : undefined;
  }

  declarationsOf(name: string): Declarations | undefined {
    const directory = this.#byName.get(name)?.directory;
    if (directory !== undefined && !this.#declarations.has(name))
      this.#declarations.set(
        name,
        collecting([], () => declarationsOf(getInfo(directory))),
      );
    return this.#declarations.get(name);
  }

  /** The package that has an installed file. Racket's own collections are in none. */
  holding(file: string): string | undefined {
    return this.#all.find(({ directory }) => isWithin(file, directory))?.name;
  }

  #isLacking(path: string | undefined): boolean {
    return path === undefined || isWithin(path, this.#installation.supplement);
  }
}
