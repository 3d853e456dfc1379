import type { ProjectGraphProjectNode } from '@nx/devkit';

export interface ReleasedPackage {
  name: string;
  infoFile: string;
}

/** The project's own package, and then those without a collection that go with it. */
export function packagesOf(node: ProjectGraphProjectNode | undefined): ReleasedPackage[] {
  return node?.data.metadata?.racketPackages ?? [];
}
