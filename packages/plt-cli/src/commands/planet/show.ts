import {
  currentCacheContents,
  currentHardLinks,
  currentLinkage,
  formatSpec,
  type Lock,
  lockedPackageFor,
  packageId,
  readLock,
} from '@plt/planet-client';
import { openWorkspace, type PlanetWorkspace } from './workspace.ts';

export interface ShowFlags {
  linkage?: boolean;
  all?: boolean;
}

export async function show({ linkage, all }: ShowFlags): Promise<void> {
  const workspace = await openWorkspace();
  const lock = workspace.env.PLTPLANETDIR ? undefined : readLock(workspace.root);
  const parts = [
    ...(linkage ? [] : [describePackages(workspace, lock) || 'No packages are installed']),
    ...(linkage || all ? [describeLinkage(workspace, lock) || 'No module is linked to a package'] : []),
  ];
  console.log(parts.join('\n\n'));
}

function describePackages({ repository }: PlanetWorkspace, lock: Lock | undefined): string {
  const note = ({ hidden }: { hidden: boolean }): string => (hidden ? ' (hidden by the lock)' : '');
  const links = currentHardLinks(repository).filter((link) => !link.locked);
  return sections([
    [
      'Locked packages',
      (lock?.packages ?? []).map((pkg) => packageId(pkg) + (pkg.link ? ` -> ${pkg.link}` : '')),
    ],
    ['Installed packages', currentCacheContents(repository).map((pkg) => packageId(pkg) + note(pkg))],
    ['Development links', links.map((link) => `${packageId(link)} -> ${link.directory}${note(link)}`)],
  ]);
}

function describeLinkage(workspace: PlanetWorkspace, lock: Lock | undefined): string {
  const locked = (lock ? workspace.requests() : []).map(({ request, location }) => ({
    module: location.file,
    spec: request,
    pkg: lockedPackageFor(lock, request),
  }));
  const byModule = new Map<string, Set<string>>();
  for (const { module, spec, pkg } of [...locked, ...currentLinkage(workspace.repository)]) {
    const lines = byModule.get(module) ?? new Set();
    byModule.set(module, lines.add(`${formatSpec(spec)} -> ${pkg ? packageId(pkg) : 'not locked'}`));
  }
  return sections(
    [...byModule].sort(([a], [b]) => (a < b ? -1 : 1)).map(([module, lines]) => [module, [...lines]]),
  );
}

function sections(titled: [title: string, lines: string[]][]): string {
  return titled
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [`${title}:`, ...lines].join('\n  '))
    .join('\n');
}
