import type { GeneratorCallback, Tree } from '@nx/devkit';
import { initWorkspace, type InitOptions } from '@plt/setup-engine';

export default async function initGenerator(
  tree: Tree,
  options: InitOptions = {},
): Promise<GeneratorCallback> {
  const { warnings, summary } = await initWorkspace(tree, { ...options, nx: true });
  for (const warning of warnings) console.warn(`warning: ${warning}`);
  // Nx calls this after it has listed the changed files.
  return () => console.log(`\n${summary}`);
}
