// `plt new`: a package that passes `plt ci`, as a repository of its own or inside the workspace around it.
import { mkdirSync, rmSync } from 'node:fs';
import { LOCK_FILE } from '@plt/catalog-client';
import type { Environment } from '@plt/racket-bridge';
import { basename, join, realPath, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn, statIfPresent, workspacePath } from '@plt/workspace-files';
import { findRoot, Session } from '@plt/workspace-session';
import { initWorkspace } from './init.ts';
import { packageFiles, type ScaffoldKind } from './scaffold.ts';
import { PendingTree } from './tree.ts';

/** What can name a package, a collection and a launcher alike. */
const NAME = /^(?!(compiled|node_modules)$)[a-z][a-z\d_-]*$/;

interface NewOptions {
  kind: ScaffoldKind;
  env?: Environment;
}

/** On a fault, it leaves nothing behind. */
export async function newPackage(
  given: string,
  { kind, env = process.env }: NewOptions,
): Promise<{ warnings: string[]; summary: string }> {
  const folder = resolve(given);
  const name = basename(folder);
  if (!NAME.test(name))
    throw new UserError(`${JSON.stringify(name)} cannot name a package`, {
      hint: 'start with a lower-case letter, go on with those, digits, `-` and `_`, and avoid `compiled` and `node_modules`',
    });
  const present = statIfPresent(folder);
  if (present && (!present.isDirectory() || namesIn(folder).length > 0))
    throw new UserError(`${given} exists already, and is not an empty folder`, {
      hint: 'choose another name; for code that you have, run `plt init --workflow` in its folder',
    });

  const made = mkdirSync(folder, { recursive: true });
  try {
    const root = findRoot(folder);
    const session = await Session.open(root, { env, cache: false });
    await refuseTakenName(session, name);
    const tree = new PendingTree(folder);
    for (const [file, text] of Object.entries(packageFiles(name, kind))) tree.write(file, text);
    tree.flush();
    const isMember = root !== folder;
    if (isMember) await refuseHidden(session, folder, given);
    const warnings = isMember ? [] : await makeRepository(tree, env);
    const next = [
      ...(folder === resolve('.') ? [] : [`cd ${given}`]),
      ...(kind === 'program' ? [`plt run${isMember ? ` ${name}` : ''}`] : []),
      ...(isMember && statIfPresent(join(root, LOCK_FILE)) ? ['plt pkg lock'] : []),
      'plt ci',
    ];
    const place = isMember ? `, as part of the workspace at ${root}` : '';
    const what = `Wrote the ${kind === 'program' ? 'program' : 'package'} ${name}${place}. To try it:`;
    return { warnings, summary: [what, ...next.map((line) => `  ${line}`)].join('\n') };
  } catch (error) {
    for (const path of made ? [made] : namesIn(folder).map((each) => join(folder, each)))
      rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

/** One of two collections or packages with one name would hide the other. */
async function refuseTakenName(session: Session, name: string): Promise<void> {
  const installation = (await session.registerIfInstalled())?.installation;
  const own = session.workspace.projects.find(
    (each) => each.files.length > 0 && [each.collection, each.package.name].includes(name),
  );
  const isInstalled =
    installation?.foldersOf(name).length || installation?.packages().some((each) => each.name === name);
  if (own ?? isInstalled)
    throw new UserError(
      `${own ? 'this workspace' : 'your Racket'} has a collection or package \`${name}\` already`,
      {
        hint: 'choose another name',
      },
    );
}

/** Inside a collection, a folder is a sub-collection, whatever its info file says. */
async function refuseHidden(session: Session, folder: string, given: string): Promise<void> {
  await session.reload();
  const path = workspacePath(session.root, realPath(folder));
  const owner = session.workspace.ownerOf(path);
  if (owner?.root === path) return;
  throw new UserError(
    owner?.collection
      ? `${given} would be inside the collection \`${owner.collection}\`, where it could not be a package`
      : `${given} would be in a folder that the workspace at ${session.root} does not search`,
    {
      hint: `to add it to this workspace, name a folder such as collects/${basename(folder)}; otherwise run this outside the workspace`,
    },
  );
}

/** Gives warnings. */
async function makeRepository(tree: PendingTree, env: Environment): Promise<string[]> {
  const { execa } = await import('execa');
  const git = await execa('git', ['init', '--quiet'], {
    cwd: tree.root,
    env,
    extendEnv: false,
    reject: false,
  });
  const { warnings } = await initWorkspace(tree, { workflow: true });
  tree.flush();
  return [...(git.failed ? ['`git init` failed, so the folder is not a repository yet'] : []), ...warnings];
}
