// A name that is guessed from a collection's could be anyone's package, so only what is known to have a module is named.
import {
  isForPlatform,
  moduleIndex,
  ownRequests,
  RACKET,
  readLock,
  type ModuleIndex,
} from '@plt/catalog-client';
import { collecting } from '@plt/collection-graph';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn, statIfPresent } from '@plt/workspace-files';
import { findCollectionIn, type Inputs, ownPackages, readOptions } from '@plt/workspace-session';
import { distance } from 'fastest-levenshtein';
import { InstalledPackages } from './installed.ts';
import { catalogsFor, namedCatalogs } from './supplier.ts';

/** The catalogs are asked once in a build, however many modules fail. */
const indexes = new WeakMap<Inputs, Promise<ModuleIndex | undefined>>();

/** What to do about a collection path that `file` imports and that nothing supplies. */
export async function hintForMissing(inputs: Inputs, file: string, path: string): Promise<string> {
  const paths = [path, path.replace(/\/lang\/reader\.rkt$/, '/main.rkt')];
  const locked = inputs.workspace.projects.find(({ locked }) =>
    paths.some((each) => locked?.supplies.has(each)),
  );
  if (locked)
    return `the locked package \`${locked.package.name}\` has it, but nothing needs that here; list it in \`deps\``;
  if (!indexes.has(inputs)) indexes.set(inputs, askCatalogs(inputs, file));
  const listed = (await indexes.get(inputs))?.(paths) ?? [];
  const [only, ...others] = listed;
  const { gap, meant } = nearest(inputs, path);
  const absent = absentPackages(inputs, file);
  if (listed.some((name) => absent.includes(name)))
    return describeAbsent(absent.filter((name) => listed.includes(name)));
  if (only && others.length === 0) return `the package \`${only}\` has it; run \`plt pkg add ${only}\``;
  if (only) return `the packages ${quoted(listed)} each have it; add one with \`plt pkg add\``;
  if (meant) return [gap, `did you mean \`${meant}\`?`].filter(Boolean).join('; ');
  if (absent.length > 0) return [gap, describeAbsent(absent)].filter(Boolean).join('; ');
  return `${gap ?? 'no package here has it'}; \`plt pkg find ${written(path)}\` asks the catalogs which one does`;
}

const quoted = (names: string[]): string => names.map((name) => `\`${name}\``).join(', ');
const written = (path: string): string => path.replace(/^([^/]+)\/main\.rkt$/, '$1').replace(/\.rkt$/, '');

function describeAbsent(names: string[]): string {
  return `${quoted(names)} ${names.length === 1 ? 'is' : 'are'} declared, but neither locked nor installed; run \`plt pkg lock\``;
}

/** A build asks only catalogs that were named for it, and never Racket's default ones. */
async function askCatalogs(inputs: Inputs, file: string): Promise<ModuleIndex | undefined> {
  const { root } = inputs.workspace;
  const env = { ...inputs.environmentFor(file), PLT_PKG_TIMEOUT: '2' };
  const named = namedCatalogs(env, readOptions(root));
  try {
    return named && (await moduleIndex(catalogsFor(root, env, inputs.installation.toolchain, named)));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function absentPackages(inputs: Inputs, file: string): string[] {
  const { workspace, installation } = inputs;
  const installed = new InstalledPackages(installation);
  const own = ownPackages(workspace, inputs.environmentFor(file), { onFault: () => undefined });
  const lock = collecting([], () => readLock(workspace.root));
  const present = new Set([
    RACKET,
    ...own.map(({ name }) => name),
    ...(lock?.packages.keys() ?? []),
    ...(lock?.distribution ?? []),
  ]);
  const requests = ownRequests(own).filter((request) => isForPlatform(request, installed.platform));
  return [...new Set(requests.map(({ name }) => name))].filter(
    (name) => !present.has(name) && !installed.get(name),
  );
}

/** Where the path leaves what there is, and the path with that part spelt as something that is there. */
function nearest(inputs: Inputs, path: string): { gap?: string; meant?: string } {
  const { workspace, installation } = inputs;
  const parts = path.split('/');
  const foldersOf = findCollectionIn(workspace, installation);
  const depth = parts.findIndex(
    (_, index) => index === parts.length - 1 || foldersOf(parts.slice(0, index + 1)).length === 0,
  );
  const [known, part = ''] = [parts.slice(0, depth), parts[depth]];
  const isFolder = depth < parts.length - 1;
  const names = depth === 0 ? collectionNames(inputs) : foldersOf(known).flatMap((folder) => namesIn(folder));
  const stem = (name: string): string => name.replace(/\.(rkt|ss)$/, '');
  const [best] = names
    .filter((name) => name !== part && name !== 'compiled' && isFolder === (stem(name) === name))
    .map((name) => ({ name, steps: distance(stem(name), stem(part)) }))
    .filter(({ steps }) => steps <= (stem(part).length > 4 ? 2 : 1))
    .sort((a, b) => a.steps - b.steps);
  const place = workspace.projects.some(({ collection, locked }) => collection === parts[0] && !locked)
    ? 'in the workspace'
    : 'installed';
  return {
    gap:
      depth > 0
        ? `\`${known.join('/')}\` is ${place}, and has no ${isFolder ? 'folder' : 'module'} \`${part}\``
        : undefined,
    meant: best && written(parts.with(depth, best.name).join('/')),
  };
}

function collectionNames({ workspace, installation }: Inputs): string[] {
  const inside = (folder: string): string[] =>
    namesIn(folder).filter((name) => statIfPresent(join(folder, name))?.isDirectory());
  return [
    ...workspace.projects.flatMap(({ collection }) => collection || []),
    ...installation.toolchain.collectionPaths.flatMap(inside),
    ...installation.packages().flatMap(({ collection, directory }) => collection ?? inside(directory)),
  ];
}
