// The names that Nx gives other projects. A collection must not take one, or Nx refuses the whole graph.
import { posix } from 'node:path';
import { child, type SourceTree } from '@plt/workspace-files';
import { parse } from 'jsonc-parser';
import { collecting } from './info-files.ts';

export interface NxProject {
  name: string;
  /** Nx falls back on the folder's name only where no plugin gives one. */
  stated: boolean;
}

interface ProjectFile {
  name?: unknown;
  nx?: { name?: unknown };
  workspaces?: unknown;
}

/** Gives the Nx project that a folder's `project.json` or `package.json` makes. */
export function nxProjectLookup(tree: SourceTree): (directory: string) => NxProject | undefined {
  // Nx reports its own malformed files.
  const read = (file: string): ProjectFile | undefined =>
    tree.has(file) ? Object(collecting([], () => parse(Buffer.from(tree.read(file)).toString()))) : undefined;
  const hasWorkspaces =
    read('package.json')?.workspaces !== undefined ||
    ['pnpm-workspace.yaml', 'lerna.json'].some((file) => tree.has(file));
  return (directory) => {
    const project = read(child(directory, 'project.json'));
    const manifest = read(child(directory, 'package.json'));
    const listed = project !== undefined || (directory === '.' ? manifest?.nx !== undefined : hasWorkspaces);
    const name = project?.name ?? (listed ? (manifest?.nx?.name ?? manifest?.name) : undefined);
    if (typeof name === 'string') return { name, stated: true };
    return project && { name: posix.basename(directory), stated: false };
  };
}
