// Racket gives each request the newest match among all the packages it sees. So whichever request brought a
// package in, what is really loaded, and what may clash, follows from the set as a whole.
import { formatLocation, type Location, UserError } from '@plt/user-error';
import { loadsWith } from '../compatibility.ts';
import { bestMatch, formatSpec, type PackageSpec, parseSpec } from '../package-spec.ts';
import { comparePackages, packageId, samePackage } from '../package-version.ts';
import type { LockedPackage } from './lock-file.ts';

/** A request, made by a module of the workspace or by the package `from`. */
export interface Need {
  spec: PackageSpec;
  location: Location;
  from?: LockedPackage;
}

/** The packages in use, each with the requests that lead to it. */
export type Selection = Map<LockedPackage, Need[]>;

export interface Clash {
  older: LockedPackage;
  newer: LockedPackage;
}

export function needsOf(from: LockedPackage): Need[] {
  return from.requires.map((text) => ({ spec: parseSpec(text), location: { file: packageId(from) }, from }));
}

/** Follows the workspace's requests through `packages`. A development link is in use even if nothing asks for it. */
export function select(roots: Need[], packages: LockedPackage[]): Selection {
  const links = packages.filter((pkg) => pkg.link !== undefined);
  const selection: Selection = new Map(links.map((link) => [link, []]));
  const queue = [...roots, ...links.flatMap(needsOf)];
  for (const need of queue) {
    const pkg = bestMatch(packages, need.spec);
    if (!pkg) continue;
    if (!selection.has(pkg)) queue.push(...needsOf(pkg));
    selection.set(pkg, [...(selection.get(pkg) ?? []), need]);
  }
  return selection;
}

export function clashesIn(selection: Selection): Clash[] {
  const packages = [...selection.keys()].sort(comparePackages);
  return packages.flatMap((newer, index) =>
    packages
      .slice(0, index)
      .filter((older) => samePackage(older, newer) && !loadsWith(newer, older))
      .map((older) => ({ older, newer })),
  );
}

/** Like `select`, but gives up a clashing newer version where an older one satisfies all who ask for it. */
export function selectAvoidingClashes(
  roots: Need[],
  packages: LockedPackage[],
  isPinned: (pkg: LockedPackage) => boolean,
): Selection {
  const selection = select(roots, packages);
  for (const { newer } of clashesIn(selection)) {
    const rest = packages.filter((pkg) => pkg !== newer);
    const needs = selection.get(newer) ?? [];
    if (!isPinned(newer) && needs.every(({ spec, from }) => from === newer || bestMatch(rest, spec))) {
      return selectAvoidingClashes(roots, rest, isPinned);
    }
  }
  return selection;
}

export function describeClash({ older, newer }: Clash, selection: Selection): string {
  const askers = [older, newer].flatMap((pkg) =>
    (selection.get(pkg) ?? [])
      .filter(({ from }) => from !== pkg)
      .slice(0, 3)
      .map(({ spec, location }) => `\n  ${formatLocation(location)} asks for ${formatSpec(spec)}`),
  );
  const rule = newer.canBeLoadedWith ?? 'none';
  return `${packageId(newer)} cannot be loaded together with ${packageId(older)}: its can-be-loaded-with is ${rule}${askers.join('')}`;
}

export function clashError(clash: Clash, selection: Selection): UserError {
  return new UserError(describeClash(clash, selection), {
    hint: 'require versions that agree; if no one program loads both, run `plt planet lock --allow-clashes`',
  });
}

/** The lock's entries, with the edges between them. */
export function withDependencies(selection: Selection): LockedPackage[] {
  const packages = [...selection.keys()].sort(comparePackages);
  return packages.map((pkg) => ({
    ...pkg,
    dependencies: packages
      .filter((other) => other !== pkg && selection.get(other)?.some(({ from }) => from === pkg))
      .map(packageId),
  }));
}
