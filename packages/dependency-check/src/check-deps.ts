import {
  CORE,
  editInfoFile,
  isForPlatform,
  isOlder,
  modulesOf,
  withDependency,
  withoutDependency,
  type Dependency,
} from '@plt/catalog-client';
import type { Project, Workspace } from '@plt/collection-graph';
import { readyToRun } from '@plt/collection-setup';
import { failure, notice, statusOf, warning, type Message, type StepEvent } from '@plt/event-stream';
import { findLinks, type ManualLink, planManuals } from '@plt/manual-renderer';
import { LockedView } from '@plt/package-supply';
import { join } from '@plt/system';
import {
  type DeclaringPackage,
  FOLDERS_DEPS_FILE,
  type Inputs,
  LIBRARY,
  ownPackages,
  type Session,
} from '@plt/workspace-session';
import { describeInvalidVersion, describeMissing, describeUnused, unavailable } from './findings.ts';
import { runImports } from './run-imports.ts';
import { compiledModules, installersOf, type Compiled } from './uses.ts';
import { available, undeclared, unused, type Declared, type Use } from './verdict.ts';

/** The first Racket whose `raco setup` refuses an invalid `version`. */
const CHECKS_VERSIONS = '8.9';

export interface CheckDepsOptions {
  /** Also warns of declared packages that nothing imports. */
  unused?: boolean;
  /** Adds the missing packages to the info file. The check fails all the same, as that of `raco setup` does. */
  fix?: boolean;
  /** False leaves the manuals' imports and links out. */
  manuals?: boolean;
  /** The manuals' links, from a caller that renders them and tells of their faults. Default: the check renders them. */
  links?(): Promise<ManualLink[]>;
}

/** Only a package of the workspace's own has dependencies to check. */
export function isChecked({ packages }: Workspace, { package: owner, archive }: Project): boolean {
  return !archive && packages.includes(owner);
}

/** Holds what the projects' packages declare against what their modules import and their manuals link to. It compiles them first. */
export async function checkDeps(
  session: Session,
  chosen: Project[],
  options: CheckDepsOptions = {},
): Promise<StepEvent[]> {
  const roots = new Set(
    chosen.filter((each) => isChecked(session.workspace, each)).map((each) => each.package.root),
  );
  if (roots.size === 0) return [];
  const membersOf = (root: string): Project[] =>
    session.workspace.projects.filter(
      (project) => project.package.root === root && isChecked(session.workspace, project),
    );
  const manualsOf = (projects: Project[]): string[] => {
    const plans = planManuals(session.workspace);
    const sources = projects.flatMap(
      (project) => plans.get(project)?.manuals.map(({ source }) => source) ?? [],
    );
    return options.manuals === false ? [] : sources.filter((source) => session.workspace.tree.has(source));
  };
  const all = [...roots].flatMap(membersOf);
  const modules = manualsOf(all);
  const forManuals = modules.length > 0 ? all.flatMap(({ dependencies }) => dependencies) : [];
  const needed = [...all, ...forManuals.flatMap((name) => session.workspace.project(name) ?? [])];
  const runnable = await readyToRun(session, needed, {
    modules: [...modules, ...installersOf(session.workspace, all)],
    keepWorkers: true,
  });
  const isSound = (manual: string): boolean => runnable.stampOf(manual) !== undefined;
  const inputs = await session.register();
  const view = viewOf(session, inputs);

  const imports = new Map<DeclaringPackage, Use[]>();
  for (const pkg of view.own.filter(
    ({ root, infoFile }) => roots.has(root) && infoFile !== FOLDERS_DEPS_FILE,
  )) {
    const projects = membersOf(pkg.root);
    const compiled = compiledModules(runnable, projects, manualsOf(projects).filter(isSound));
    const settled = options.unused ? new Set<string>() : available(declaredBy(view, pkg), 'run');
    imports.set(pkg, await usesIn(session, view, compiled, settled));
  }
  const { links, faults } =
    options.links || modules.length === 0
      ? { links: (await options.links?.()) ?? [], faults: [] }
      : await findLinks(
          session,
          all.filter((project) => manualsOf([project]).some(isSound)),
        );

  const checks: StepEvent[] = [];
  for (const [pkg, imported] of imports) {
    const projects = membersOf(pkg.root);
    const manuals = manualsOf(projects);
    const declared = declaredBy(view, pkg);
    const uses = [...imported, ...linkUses(inputs, view, pkg, links)];
    const missing = undeclared(declared, uses);
    const problems = [
      ...manuals.flatMap((file) =>
        isSound(file)
          ? []
          : `${file}: this manual does not compile, so its imports are unknown; the \`docs\` target tells why`,
      ),
      ...faults.flatMap(([{ source }, { message }]) =>
        manuals.includes(source) && isSound(source)
          ? `${source}: this manual's links are unknown\n${message.replaceAll(`${session.root}/`, '')}`
          : [],
      ),
      ...unavailable(view, pkg, projects, session.workspace),
      ...[...missing].map(([name, places]) =>
        describeMissing(inputs.workspace, pkg, name, places, options.fix),
      ),
    ];
    const warnings = options.unused ? describeUnused(pkg, unused(declared, uses), manuals.length > 0) : [];
    if (pkg.invalidVersion !== undefined) {
      const fails = !isOlder(inputs.installation.toolchain.version, CHECKS_VERSIONS);
      const fault = describeInvalidVersion(session, pkg);
      if (fails) problems.push(fault);
      else warnings.push(`${fault}\n  From Racket ${CHECKS_VERSIONS} on, this fails the check.`);
    }
    const messages = [...problems.map(failure), ...warnings.map((text) => warning(text))];
    if (options.fix && missing.size > 0) messages.push(notice(fix(session, pkg, missing)));
    checks.push(conclude(session, pkg, messages));
  }
  return checks;
}

function conclude({ events }: Session, { name }: DeclaringPackage, messages: Message[]): StepEvent {
  const result: StepEvent = {
    type: 'step',
    project: name,
    step: 'check-deps',
    status: statusOf(messages),
    messages,
  };
  events.emit(result);
  return result;
}

/** Checks nothing but these links, for a job that leaves the rest of the check to another shard. Only a failure is told. */
export async function checkLinks(session: Session, links: ManualLink[]): Promise<void> {
  const inputs = await session.register();
  const view = viewOf(session, inputs);
  for (const pkg of view.own.filter(({ infoFile }) => infoFile !== FOLDERS_DEPS_FILE)) {
    const missing = [...undeclared(declaredBy(view, pkg), linkUses(inputs, view, pkg, links))];
    const problems = missing.map(([name, places]) => describeMissing(inputs.workspace, pkg, name, places));
    if (problems.length > 0) conclude(session, pkg, problems.map(failure));
  }
}

function viewOf({ catalog, workspace, env }: Session, { installation }: Inputs): LockedView {
  return new LockedView(
    catalog.lock ?? { distribution: [], packages: new Map() },
    ownPackages(workspace, env),
    installation,
  );
}

function linkUses(inputs: Inputs, view: LockedView, pkg: DeclaringPackage, links: ManualLink[]): Use[] {
  const { workspace } = inputs;
  const holderOf = ({ to, project }: ManualLink): string | undefined => {
    if (project)
      return workspace.packages.some(({ root }) => root === project.package.root)
        ? project.package.name
        : undefined;
    // A package that has only manuals is locked, but never fetched.
    const [locked] = [...view.pins].find(([, pin]) => modulesOf(pin).includes(to)) ?? [];
    return locked ?? view.installed.holding(inputs.resolve(LIBRARY + to) ?? '');
  };
  return links
    .filter(({ from }) => from.project.package.root === pkg.root && !from.project.archive)
    .flatMap((link) => {
      const from = holderOf(link);
      return from === undefined
        ? []
        : { file: link.from.source, path: link.to, from, mode: 'build', locateLink: link.locate };
    });
}

function declaredBy({ own, pins, installed }: LockedView, pkg: DeclaringPackage): Declared {
  const names = (dependencies: Dependency[]): string[] =>
    dependencies.flatMap((each) => (isForPlatform(each, installed.platform) ? each.name : []));
  return {
    name: pkg.name,
    run: names(pkg.deps),
    build: names(pkg.buildDeps),
    impliedBy(name) {
      const { implies = [], deps = [] } =
        own.find((each) => each.name === name) ?? pins.get(name) ?? installed.declarationsOf(name) ?? {};
      return implies.filter((each) => each === CORE || names(deps).includes(each));
    },
  };
}

/** Whether a module needs one of the `settled` packages to run, or only to build, changes no verdict. */
async function usesIn(
  session: Session,
  view: LockedView,
  modules: Compiled[],
  settled: Set<string>,
): Promise<Use[]> {
  const inputs = await session.register();
  const holders = new Map<string, string | undefined>();
  const usesOf = (file: string, paths: string[], mode: Use['mode']): Use[] =>
    paths.flatMap((path) => {
      if (!holders.has(path)) holders.set(path, packageWith(inputs, view, path));
      const from = holders.get(path);
      return from === undefined ? [] : { file, path, from, mode };
    });
  const doubtful = modules.filter(
    ({ file, imports, buildOnly }) =>
      !buildOnly && usesOf(file, imports, 'build').some(({ from }) => !settled.has(from)),
  );
  const running = await runImports(session, doubtful);
  return modules.flatMap(({ file, imports }) => [
    ...usesOf(file, running.get(file) ?? [], 'run'),
    ...usesOf(file, imports, 'build'),
  ]);
}

/** Undefined for a workspace collection that is in no package, which nothing could declare. */
function packageWith(inputs: Inputs, view: LockedView, path: string): string | undefined {
  const { workspace } = inputs;
  const owner = workspace.ownerOf(inputs.moduleOf(LIBRARY + path) ?? '/');
  if (owner)
    return owner.locked || workspace.packages.includes(owner.package) ? owner.package.name : undefined;
  return view.installed.holding(inputs.resolve(LIBRARY + path) ?? '') ?? CORE;
}

/** A package that `build-deps` has, and that is needed to run, moves with its version. */
function fix(
  { root }: Session,
  { infoFile, buildDeps }: DeclaringPackage,
  missing: Map<string, Use[]>,
): string {
  editInfoFile(join(root, infoFile), (given) => {
    let text = given;
    for (const [name, [use]] of missing) {
      const moved = buildDeps.find((each) => each.name === name && !each.platform && !each.source);
      if (moved) text = withoutDependency(text, infoFile, 'build-deps', name);
      text = withDependency(text, infoFile, use?.mode === 'run' ? 'deps' : 'build-deps', {
        source: name,
        version: moved?.version,
      });
    }
    return text;
  });
  return `added ${[...missing.keys()].join(', ')} to ${infoFile}`;
}
