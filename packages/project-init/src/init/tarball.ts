// `npm install PATH/nx-plugin-plt.tgz` records that path, which no other machine has.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { applyEdits, modify } from 'jsonc-parser';
import { TARBALL_FOLDER } from '@plt/archive-format/rules';
import { relative, resolve } from '@plt/system';
import { appendRules } from './ignore-outputs.ts';
import { MANIFEST, packageManager, PLUGIN, specifierOf } from './manifest.ts';
import type { Tree } from './tree.ts';

const COPY = `${TARBALL_FOLDER}/${PLUGIN}.tgz`;
const LOCAL = /^(?:file:|link:|(?=\.{0,2}\/|~\/))(.+)|^([^:]+\.(?:tgz|tar\.gz))$/;

/** Copies in a tarball that a clone would lack, and points package.json and its lock at the copy. Gives warnings. */
export async function keepTarball(tree: Tree, env: NodeJS.ProcessEnv): Promise<string[]> {
  const { field, specifier = '' } = specifierOf(tree, PLUGIN) ?? {};
  const written = LOCAL.exec(specifier)?.slice(1).find(Boolean);
  if (field === undefined || written === undefined) return [];
  const path = resolve(tree.root, written.replace(/^~(?=\/)/, env.HOME ?? homedir()));
  const fromRoot = relative(tree.root, path);
  if (existsSync(path) && (await isInClones(tree.root, fromRoot, env))) return [];
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    return [
      `${MANIFEST} installs ${PLUGIN} from ${written}, which a clone will not have\n  hint: install it from a tarball, and run this again`,
    ];

  await keepInClones(tree, COPY, `${MANIFEST} installs this`, env);
  if (fromRoot === COPY) return [];
  tree.write(COPY, readFileSync(path));
  const manifest = tree.read(MANIFEST, 'utf-8') ?? '';
  tree.write(MANIFEST, applyEdits(manifest, modify(manifest, [field, PLUGIN], `file:${COPY}`, {})));
  return packageManager(tree).lockfiles.flatMap((file) => {
    const lock = tree.read(file, 'utf-8');
    if (lock === null) return [];
    // From version 2, Yarn's checksum covers the path.
    if (lock.includes('\n__metadata:'))
      return `${file} still names the old path\n  hint: run \`yarn install\``;
    tree.write(file, withCopy(lock, [specifier, `file:${written}`, `file:${fromRoot}`]));
    return [];
  });
}

/** Makes git take a file of TARBALL_FOLDER that it would ignore. */
export async function keepInClones(
  tree: Tree,
  file: string,
  why: string,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  if (!(await isInClones(tree.root, file, env)))
    appendRules(tree, `# ${why}`, [`!/${TARBALL_FOLDER}/`, `!/${file}`]);
}

/** The copy has the same checksum, so only the path changes. A lock has it as it was given, and from the root. */
function withCopy(lock: string, spellings: string[]): string {
  const escaped = spellings.map((each) => each.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return lock.replace(new RegExp(`(?<=[@"' ])(?:${escaped.join('|')})(?=["'#(:,}\\s])`, 'g'), `file:${COPY}`);
}

/** Whether git would commit a file at this path. Before there is a repository, any inside the workspace counts. */
async function isInClones(root: string, path: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const { execa } = await import('execa');
  const options = { cwd: root, env, extendEnv: false, reject: false } as const;
  const { exitCode } = await execa('git', ['check-ignore', '--quiet', '--', `./${path}`], options);
  // git ends with 0 for a path that it ignores, 1 for one that it does not, and 128 outside a repository.
  return exitCode === 1 || (exitCode !== 0 && !path.startsWith('../'));
}
