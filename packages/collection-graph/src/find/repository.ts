// What git's own files say about a folder. Git itself is never started.
import { readIfPresent } from '@plt/atomic-file';
import { join, resolve } from '@plt/system';
import { child, type SourceTree } from '@plt/workspace-files';
import { collecting } from './info-files.ts';

/** A second checkout, made by `git worktree add`. A submodule has a `.git` file too, and is part of the workspace. */
export function isWorktree(tree: SourceTree, directory: string): boolean {
  return (
    tree.list(directory).files.has('.git') &&
    /^gitdir: .*[/\\]worktrees[/\\][^/\\]+$/.test(tree.head(child(directory, '.git')).trim())
  );
}

/**
 * The name that `raco pkg install` gives a package at `root`: that of the repository it was cloned from, or else of
 * its folder. Bytecode holds that name, so clones share results whatever their folders are called.
 */
export function repositoryName(root: string): string {
  const read = (file: string): string | undefined => collecting([], () => readIfPresent(file)?.toString());
  const own = resolve(root, /^gitdir: (.*)/.exec(read(join(root, '.git')) ?? '')?.[1] ?? '.git');
  const shared = read(join(own, 'commondir'))?.trim();
  const git = resolve(own, shared ?? '.');
  const origin = /^\s*\[remote "origin"\][^[]*?^\s*url\s*=\s*"?(.*?)"?\s*$/m.exec(
    read(join(git, 'config')) ?? '',
  );
  const source = origin?.[1] ?? (shared ? git : root);
  const name = source.replace(/[/\\]*(\.git)?[/\\.]*$/, '').replace(/^.*[/\\:]/, '');
  return name.replace(/[^\p{L}\p{N}_-]/gu, '-') || 'root';
}
