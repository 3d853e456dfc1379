import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { inspectFolder, type PackageFacts } from '../archive/inspect.ts';
import { type Archive, downloadArchive, localArchive, type ObtainOptions } from '../archive/obtain.ts';
import { runsOn, tooNewError } from '../compatibility.ts';
import { bestMatch, formatSpec, inRange, type PackageSpec } from '../package-spec.ts';
import {
  packageId,
  type PackageName,
  type PackageVersion,
  samePackage,
  sameVersion,
} from '../package-version.ts';
import { PackageNotFoundError } from '../source/download.ts';
import type { LockedPackage } from './lock-file.ts';
import { sha256, wrongHashError } from './locked-archive.ts';
import { type Need, needsOf } from './selection.ts';

export interface Search extends ObtainOptions {
  root: string;
  previous: LockedPackage[];
  isUpdated: (pkg: PackageName) => boolean;
  offline: boolean;
}

export interface Candidates {
  packages: LockedPackage[];
  /** The archives that were read, by package id. */
  archives: Map<string, Archive>;
  /** Requests that only the source could satisfy, in an offline search. */
  missing: Need[];
  warnings: string[];
}

/** Finds a package for every request, transitively: a link, the previous lock, a local archive, then the source. */
export async function findCandidates(roots: Need[], search: Search): Promise<Candidates> {
  const found: Candidates = { packages: [], archives: new Map(), missing: [], warnings: [] };
  const queue = [...roots];
  const add = (pkg: LockedPackage): void => {
    if (found.packages.some((other) => sameVersion(other, pkg))) return;
    if (!runsOn(pkg, search.racketVersion)) throw tooNewError(pkg, search.racketVersion);
    found.packages.push(pkg);
    queue.push(...needsOf(pkg));
  };

  for (const pkg of search.previous) {
    if (pkg.link === undefined) continue;
    const facts = await inspectFolder(join(search.root, pkg.link), pkg.link, search.requestsIn);
    if (!facts) throw lostLinkError(pkg);
    found.warnings.push(...facts.warnings);
    add({ ...entryFor(pkg, facts), link: pkg.link });
  }
  const links = [...found.packages];
  const asked = new Set<string>();
  for (const need of queue) {
    const { spec, from } = need;
    const asksForItself = from && samePackage(from, spec) && inRange(spec, from);
    if (asksForItself || asked.has(formatSpec(spec)) || bestMatch(links, spec)) continue;
    asked.add(formatSpec(spec));
    try {
      const pkg = await findPackage(spec, search, found);
      if (pkg) add(pkg);
      else found.missing.push(need);
    } catch (error) {
      if (!(error instanceof UserError) || error.location) throw error;
      throw new UserError(error.reason, { location: need.location, hint: error.hint });
    }
  }
  return found;
}

async function findPackage(
  spec: PackageSpec,
  search: Search,
  found: Candidates,
): Promise<LockedPackage | undefined> {
  const enter = (archive: Archive): LockedPackage => {
    const { pkg, facts, content } = archive;
    const hash = sha256(content);
    const before = search.previous.find((other) => sameVersion(other, pkg));
    if (before?.sha256 !== undefined && before.sha256 !== hash) throw wrongHashError(before, hash);
    if (!found.archives.has(packageId(pkg))) found.warnings.push(...facts.warnings);
    found.archives.set(packageId(pkg), archive);
    return { ...entryFor(pkg, facts), sha256: hash };
  };
  const atHand = async (): Promise<LockedPackage | undefined> => {
    const known = bestMatch(search.previous, spec) ?? bestMatch(found.packages, spec);
    const archive = known ? undefined : await localArchive(spec, search);
    return known ?? (archive && enter(archive));
  };

  if (search.offline) return atHand();
  if (!search.isUpdated(spec)) return (await atHand()) ?? enter(await downloadArchive(spec, search));
  try {
    return enter(await downloadArchive(spec, search));
  } catch (error) {
    // A package that came from a file is on no server, and must not stop the others from being updated.
    const kept = error instanceof PackageNotFoundError ? await atHand() : undefined;
    if (!kept) throw error;
    found.warnings.push(`the source has no match for ${formatSpec(spec)}, so ${packageId(kept)} stays`);
    return kept;
  }
}

function entryFor(pkg: PackageVersion, facts: PackageFacts): Omit<LockedPackage, 'sha256' | 'link'> {
  const { owner, name, major, minor } = pkg;
  const requires = [...new Set(facts.requests.map(({ request }) => formatSpec(request)))].sort();
  return { owner, name, major, minor, ...facts.compatibility, requires, dependencies: [] };
}

function lostLinkError(pkg: LockedPackage): UserError {
  return new UserError(`${packageId(pkg)} is linked to ${pkg.link}, but there is no such folder`, {
    hint: `link it again, or run \`plt planet unlink ${pkg.owner} ${pkg.name} ${pkg.major} ${pkg.minor}\``,
  });
}
