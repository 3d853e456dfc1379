import {
  isForPlatform,
  LOCK_FILE,
  pinFor,
  RACKET,
  showPin,
  type Declarations,
  type Dependency,
} from '@plt/catalog-client';
import { UserError } from '@plt/user-error';
import { listNames, type Session } from '@plt/workspace-session';
import type { LockedView } from '../outside/catalog/locked-view.ts';
import { viewOfLock } from './lock.ts';

interface Edge extends Dependency {
  from: string;
  build: boolean;
}

/** Lines that show what each of the workspace's packages depends on, or with `name`, what depends on that. */
export async function dependencyTree(session: Session, name?: string): Promise<string[]> {
  const view = await viewOfLock(session);
  const locked = [...view.lock.packages].filter(([each]) => !view.isOwn(each));
  const edges = [
    ...view.own.flatMap((pkg) => edgesOf(pkg.name, pkg)),
    ...locked.flatMap(([each, pkg]) =>
      edgesOf(each, pinFor(pkg, view.installed.version) ?? { deps: [], buildDeps: [] }),
    ),
  ];
  if (name !== undefined && !view.isOwn(name) && !edges.some((edge) => edge.name === name))
    throw new UserError(`nothing in the workspace or in ${LOCK_FILE} depends on \`${name}\``, {
      hint:
        edges.length > 0
          ? `its dependencies are ${listNames(
              edges.map((edge) => edge.name),
              name,
            )}`
          : undefined,
    });
  const [near, far] = name === undefined ? (['from', 'name'] as const) : (['name', 'from'] as const);
  const shown = new Set<string>();
  const below = (parent: string, indent: string): string[] => {
    shown.add(parent);
    return edges
      .filter((edge) => edge[near] === parent)
      .flatMap((edge, index, { length }) => {
        const [child, isLast] = [edge[far], index === length - 1];
        const isRepeat = shown.has(child) && edges.some((each) => each[near] === child);
        const line = `${indent}${isLast ? '└─' : '├─'} ${label(view, child)}${notes(view, edge)}${isRepeat ? ' …' : ''}`;
        return [line, ...(isRepeat ? [] : below(child, indent + (isLast ? '   ' : '│  ')))];
      });
  };
  const roots = name === undefined ? view.own.map((pkg) => pkg.name) : [name];
  for (const root of roots) shown.add(root);
  return roots.flatMap((root) => [label(view, root), ...below(root, '')]);
}

function edgesOf(from: string, { deps, buildDeps }: Pick<Declarations, 'deps' | 'buildDeps'>): Edge[] {
  return [
    ...deps.map((each) => ({ ...each, from, build: false })),
    ...buildDeps.map((each) => ({ ...each, from, build: true })),
  ];
}

function label(view: LockedView, name: string): string {
  const pkg = view.lock.packages.get(name);
  if (view.isOwn(name)) return `${name} (workspace${pkg ? ', overrides the lock' : ''})`;
  const override = view.lock.overrides?.get(name);
  if (override === false) return `${name} (dropped by \`overrides\`)`;
  const pin = pkg && pinFor(pkg, view.installed.version);
  if (pin) return `${name} ${showPin(pin)}${override ? ` from ${override}` : ''}`;
  return `${name} (${name === RACKET || view.lock.distribution.includes(name) ? 'comes with Racket' : 'not locked'})`;
}

function notes(view: LockedView, edge: Edge): string {
  const { build, version, platform } = edge;
  const where =
    platform && `on ${platform}${isForPlatform(edge, view.installed.platform) ? '' : ', not here'}`;
  const all = [build && 'build', version && `≥ ${version}`, where].filter(Boolean);
  return all.length > 0 ? ` [${all.join('; ')}]` : '';
}
