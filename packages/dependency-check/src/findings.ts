import { RACKET } from '@plt/catalog-client';
import { locationOf, type Project, type Workspace } from '@plt/collection-graph';
import { parseInfo } from '@plt/info-reader';
import type { LockedView } from '@plt/package-supply';
import { formatLocation, UserError, type Location } from '@plt/user-error';
import { below } from '@plt/workspace-files';
import type { DeclaringPackage, Session } from '@plt/workspace-session';
import type { Use } from './verdict.ts';

const MOST_PLACES = 5;

/** Declared packages that are absent or too old, and modules that two packages have. */
export function unavailable(
  view: LockedView,
  pkg: DeclaringPackage,
  projects: Project[],
  workspace: Workspace,
): string[] {
  const isOwnRequest = ({ chain }: { chain: string[] }): boolean =>
    chain.length === 1 && chain[0] === pkg.name;
  const isPresent = (name: string): boolean =>
    name === RACKET ||
    view.isOwn(name) ||
    view.pins.has(name) ||
    view.lock.distribution.includes(name) ||
    view.installed.get(name) !== undefined;
  const doubled = projects.flatMap(({ collection, root, sources }) =>
    sources.flatMap((file) => {
      const first = workspace.ownerOf(workspace.findLibrary(`${collection}/${below(root, file)}`) ?? '/')
        ?.package.name;
      return first && first !== pkg.name && !/(^|\/)info\.\w+$/.test(file)
        ? `${file}: the package \`${first}\` has this module too`
        : [];
    }),
  );
  return [
    ...view.requests
      .filter((request) => isOwnRequest(request) && !isPresent(request.name))
      .map(
        ({ name, field, location }) =>
          new UserError(`\`${field}\` lists \`${name}\`, which is neither locked nor installed`, {
            location,
            hint: 'run `plt pkg lock`',
          }).message,
      ),
    ...view.unmetVersions().flatMap(({ request, fault }) => (isOwnRequest(request) ? fault.message : [])),
    ...doubled,
  ];
}

export function describeInvalidVersion(
  { workspace, env }: Session,
  { name, infoFile, invalidVersion }: DeclaringPackage,
): string {
  return new UserError(`the \`version\` of \`${name}\` is ${invalidVersion}, which is not a valid version`, {
    location: parseInfo(workspace.tree.read(infoFile), infoFile, { env }).location('version'),
    hint: 'write a string of two to four numbers, with no leading zeros and no `.0` after the second, such as "1.0" or "0.3.1"',
  }).message;
}

export function describeMissing(
  workspace: Workspace,
  pkg: DeclaringPackage,
  name: string,
  uses: Use[],
  fixing = false,
): string {
  const isBuild = uses[0]?.mode === 'build';
  const places = [...new Map(uses.toReversed().map((use) => [use.file, use])).values()].reverse();
  const lines = places.slice(0, MOST_PLACES).map((use) => {
    const place = use.locateLink?.() ?? placeOf(workspace, use, uses);
    return `\n  ${formatLocation(place)}: ${use.locateLink ? 'links to' : 'imports'} ${use.path}`;
  });
  const more = places.length > MOST_PLACES ? `\n  and ${places.length - MOST_PLACES} more` : '';
  const field = isBuild ? 'build-deps' : 'deps';
  return new UserError(
    `undeclared dependency of \`${pkg.name}\` on \`${name}\`${isBuild ? ' for build' : ''}${lines.join('')}${more}`,
    {
      hint: fixing
        ? undefined
        : `add "${name}" to \`${field}\` in ${pkg.infoFile}, or run \`plt setup --fix-pkg-deps\``,
    },
  ).message;
}

/** An import that a macro or a language has made is written nowhere, so the first line stands for it. */
function placeOf(workspace: Workspace, use: Use, uses: Use[]): Location {
  const links = workspace.modules.get(use.file)?.links ?? [];
  const paths = uses.filter(({ file }) => file === use.file).map(({ path }) => path);
  const link = links.find(
    ({ path, to }) => paths.includes(path) || (to !== undefined && to === workspace.findLibrary(use.path)),
  );
  return link ? locationOf(workspace.tree, link) : { file: use.file, line: 1 };
}

/** A manual may link to manuals that are not here, as those of Racket are not without its documentation. */
export function describeUnused(
  pkg: DeclaringPackage,
  found: Map<string, Use['mode']>,
  hasManuals: boolean,
): string[] {
  return [...found]
    .filter(([name]) => !(hasManuals && name.endsWith('-doc')))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, mode]) => {
      const field =
        mode === 'run' || pkg.buildDeps.length === 0 || pkg.deps.some((each) => each.name === name)
          ? 'deps'
          : 'build-deps';
      return `${formatLocation(pkg.locate(field))}: unused dependency of \`${pkg.name}\` on \`${name}\`${mode === 'run' ? ' for run' : ''}`;
    });
}
