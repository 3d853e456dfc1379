import type { Project } from '../workspace.ts';

const NODE_FILES =
  /^(nx\.json|project\.json|package(-lock)?\.json|pnpm-[\w-]+\.yaml|yarn\.lock|bun\.lockb?|\..*)$/;

/** A collection's files. At the workspace root, those of Nx and the package manager are not among them. */
export function ownFiles({ files }: Project): string[] {
  return files.filter((file) => file.includes('/') || !NODE_FILES.test(file));
}

/** Prose changes nothing that a macro, an installer or a test does. */
export const isProse = (file: string): boolean => /(^|\/)README[^/]*$|\.md$/i.test(file);
