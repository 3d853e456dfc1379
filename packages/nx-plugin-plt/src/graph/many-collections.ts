// Nx hashes, looks up and restores each `compile` task, and plans again at each level of a chain. With many collections
// that takes longer than `setup` needs to do the same through the store, so `setup` then does not wait for `compile`.
import type { Session } from '@plt/setup-engine';
import { child } from '@plt/workspace-files';

const MANY = 50;
/** What can only work if `compile` runs: a key made of its outputs, and a cache that the store cannot use. */
const NEEDS_COMPILE = /dependentTasksOutputFiles|["^]bytecode"|nxCloud|tasksRunnerOptions/;

export function setupSkipsCompile({ workspace, options }: Pick<Session, 'workspace' | 'options'>): boolean {
  const { tree, projects, archives, nxFolders } = workspace;
  const { compile, 'pre-install-collection': preInstall } = options.targets;
  if (!compile) return true;
  // Only `compile` waits for the tasks that unpack archives and PLaneT packages.
  const unpacks = archives.length > 0 || projects.some(({ kind }) => kind === 'planet');
  if (unpacks || projects.filter(({ locked }) => !locked).length <= MANY) return false;
  const mentions = [compile, preInstall || []]
    .flat()
    .flatMap((name) => [`"${name}"`, `^${name}"`, `:${name}"`]);
  return [
    'nx.json',
    ...nxFolders.flatMap((each) => [child(each, 'project.json'), child(each, 'package.json')]),
  ]
    .filter((file) => tree.has(file))
    .map((file) => Buffer.from(tree.read(file)).toString())
    .every((text) => !NEEDS_COMPILE.test(text) && !mentions.some((each) => text.includes(each)));
}
