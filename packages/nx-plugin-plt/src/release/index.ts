// What `nx release` calls to version a Racket package.
import type { ProjectGraph, ProjectGraphDependency, Tree } from '@nx/devkit';
import { VersionActions } from 'nx/release';
import { readIfPresent } from '@plt/atomic-file';
import {
  allDependencies,
  declarationsOf,
  editBytes,
  isOlder,
  withBound,
  withVersion,
} from '@plt/catalog-client';
import type { Dependency } from '@plt/catalog-client';
import { INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { withoutStack } from '../without-stack.ts';
import { packagesOf, type ReleasedPackage } from './released-package.ts';
import { isNumbered, nextVersion, nxSpelling, racketSpelling } from './versions.ts';

export default class RacketVersionActions extends VersionActions {
  override validManifestFilenames = [...INFO_FILE_NAMES];
  override excludeManifestsFromFormatting = true;

  /** Nx words any later fault in reading as a missing file, so the info file is checked here. */
  override init(tree: Tree): Promise<void> {
    return plainly(() => {
      const info = infoOf(tree, this.#own);
      const version = info.string('version');
      if (version !== undefined && !isNumbered(version))
        throw info.error('version', `${JSON.stringify(version)} is not a version`, 'write one such as "1.0"');
      declarationsOf(info);
    });
  }

  async readCurrentVersionFromSourceManifest(
    tree: Tree,
  ): Promise<{ currentVersion: string; manifestPath: string }> {
    const currentVersion = nxSpelling(infoOf(tree, this.#own).string('version') ?? '0.0');
    return { currentVersion, manifestPath: this.#own.infoFile };
  }

  /** A catalog knows checksums, and no versions. */
  async readCurrentVersionFromRegistry(): Promise<null> {
    return null;
  }

  override calculateNewVersion(
    current: string | null,
    specifier: string,
    reason: string,
  ): Promise<{ newVersion: string; logText: string }> {
    return plainly(() => {
      const shifts = this.finalConfigForProject.adjustSemverBumpsForZeroMajorVersion === true;
      const newVersion = nextVersion(current, specifier, shifts);
      const cause = reason.includes('DEPENDENCY') ? ', because a dependency was bumped,' : '';
      return { newVersion, logText: `❓ Applied "${specifier}"${cause} to get new version ${newVersion}` };
    });
  }

  /** Our edges are implicit, which Nx would skip. What counts for a release is what the info file declares. */
  override async readDependencies(tree: Tree, { nodes }: ProjectGraph): Promise<ProjectGraphDependency[]> {
    const declared = new Set(dependenciesOf(tree, this.#own).map(({ name }) => name));
    return Object.values(nodes)
      .filter((node) => packagesOf(node).some(({ name }) => declared.has(name)))
      .filter((node) => packagesOf(node)[0]?.name !== this.#own.name)
      .map(({ name: target }) => ({ source: this.projectGraphNode.name, target, type: 'static' }));
  }

  async readCurrentVersionOfDependency(
    tree: Tree,
    { nodes }: ProjectGraph,
    project: string,
  ): Promise<{ currentVersion: string | null; dependencyCollection: string | null }> {
    const { deps, buildDeps } = declarationsOf(infoOf(tree, this.#own));
    const found = [...deps, ...buildDeps].find(({ name }) => name === packagesOf(nodes[project])[0]?.name);
    return {
      currentVersion: found?.version === undefined ? null : nxSpelling(found.version),
      dependencyCollection: found ? (deps.includes(found) ? 'deps' : 'build-deps') : null,
    };
  }

  updateProjectVersion(tree: Tree, newVersion: string): Promise<string[]> {
    return plainly(() => {
      const version = racketSpelling(newVersion);
      return packagesOf(this.projectGraphNode).flatMap((pkg) => {
        const present = infoOf(tree, pkg).string('version');
        // Another collection of the package may have been given a higher version in this release.
        const mayFall = pkg === this.#own && releasedVersion(tree, pkg) === undefined;
        if (pkg !== this.#own && present === undefined) return [];
        if (!mayFall && !isOlder(present, version)) return [];
        edit(tree, pkg, (text) => withVersion(text, pkg.infoFile, version));
        return `✍️  New version ${version} written to ${pkg.infoFile}`;
      });
    });
  }

  /** Nx's own list follows the graph's edges, which a package that is only declared may lack. */
  updateProjectDependencies(tree: Tree, { nodes }: ProjectGraph): Promise<string[]> {
    const all = new Map(
      Object.values(nodes).flatMap((node) => packagesOf(node).map((pkg) => [pkg.name, pkg])),
    );
    return plainly(() =>
      packagesOf(this.projectGraphNode).flatMap((pkg) =>
        dependenciesOf(tree, pkg).flatMap(({ name, version: bound }) => {
          const dependency = all.get(name);
          const version = bound && dependency && releasedVersion(tree, dependency);
          if (!version || version === bound) return [];
          edit(tree, pkg, (text) => withBound(text, pkg.infoFile, name, version));
          return `✍️  ${pkg.infoFile} now asks for ${name} ${version}`;
        }),
      ),
    );
  }

  get #own(): ReleasedPackage {
    const [own] = packagesOf(this.projectGraphNode);
    if (own) return own;
    throw new UserError(`${this.projectGraphNode.name} is in no Racket package, so it has no version`, {
      hint: 'release the projects "tag:racket:package"',
    });
  }
}

function infoOf(tree: Tree, { infoFile }: ReleasedPackage): Info {
  return parseInfo(tree.read(infoFile) ?? Buffer.alloc(0), infoFile);
}

function dependenciesOf(tree: Tree, pkg: ReleasedPackage): Dependency[] {
  return allDependencies(declarationsOf(infoOf(tree, pkg)));
}

/** The version that this release has given a package. Nx writes nothing to the disk until all are decided. */
function releasedVersion(tree: Tree, pkg: ReleasedPackage): string | undefined {
  const saved = readIfPresent(join(tree.root, pkg.infoFile));
  const version = infoOf(tree, pkg).string('version');
  return saved && parseInfo(saved, pkg.infoFile).string('version') === version ? undefined : version;
}

function edit(tree: Tree, { infoFile }: ReleasedPackage, change: (text: string) => string): void {
  tree.write(infoFile, editBytes(tree.read(infoFile) ?? Buffer.alloc(0), change));
}

function plainly<Result>(work: () => Result): Promise<Result> {
  return Promise.resolve().then(work).catch(withoutStack);
}
