import { INSTALLER_FIELDS, type Project } from '@plt/collection-graph';
import { build, cleanProject, compileInMode, startAhead } from '@plt/collection-setup';
import { checkDeps } from '@plt/dependency-check';
import {
  Events,
  reporterView,
  statusOf,
  stepResultOf,
  type Reporter,
  type StepEvent,
  type StepResult,
} from '@plt/event-stream';
import { refreshDocIndex } from '@plt/manual-renderer';
import { type ArchiveOptions, installArchives } from '@plt/package-supply';
import type { Environment } from '@plt/racket-bridge';
import { findRoot, projectsNamed, projectsOfPackage, Session } from '@plt/workspace-session';
import { setupPlan } from '../plan/needs.ts';

/** The parameters of `setup-option^`, and their kin from `raco setup`. */
export interface SetupOptions extends ArchiveOptions {
  /** Any folder of the workspace. Default: the current one. */
  cwd?: string;
  env?: Environment;
  /** Collections, as `a/b` or `['a', 'b']`. With no collections, packages or archives, everything is set up. */
  specificCollections?: (string | string[])[];
  specificPackages?: string[];
  /** Locked PLaneT packages. */
  specificPlanetPackages?: { owner: string; name: string; major: number; minor: number }[];
  /** Sets up nothing, and not everything, when nothing is named. */
  makeOnly?: boolean;
  /** Deletes bytecode first. */
  clean?: boolean;
  /** These four default to true. */
  makeZo?: boolean;
  makeLaunchers?: boolean;
  callInstall?: boolean;
  callPostInstall?: boolean;
  /** Writes the index page of the manuals, and removes those that are gone. It renders none. */
  makeDocIndex?: boolean;
  /** Accepted for old scripts. Racket no longer compiles through C, so it only brings a notice. */
  makeSo?: boolean;
  /** Each of these three names every module as it is compiled, and says why. */
  verbose?: boolean;
  makeVerbose?: boolean;
  compilerVerbose?: boolean;
  /** Checks each package's declared dependencies against its imports. The next two imply it. */
  checkDependencies?: boolean;
  checkUnusedDependencies?: boolean;
  fixDependencies?: boolean;
  /** False leaves the manuals' imports out of that check. Setting up renders no manuals in any case. */
  makeDocs?: boolean;
  parallelWorkers?: number;
  failFast?: boolean;
  /** False neither reads nor writes the store. */
  cache?: boolean;
  /** Does again, in new processes, all that would be reused. A difference is a failure of the step `verify`. */
  verify?: boolean;
  /** Also compiles the modules with errortrace, into `compiled/errortrace/`. */
  compileMode?: 'errortrace';
  reporter?: Reporter;
}

export interface SetupResult {
  success: boolean;
  /** The projects that were set up, dependencies included. */
  projects: string[];
  results: StepResult[];
}

/** Does what `setup-plt` does. A fault in one collection is in the result; any other is thrown as a `UserError`. */
export async function setup(options: SetupOptions = {}): Promise<SetupResult> {
  const { reporter = {} } = options;
  const verbose = Boolean(options.verbose || options.makeVerbose || options.compilerVerbose);
  const explains = verbose || reporter.explain !== undefined;
  const events = new Events([reporterView(reporter, verbose)], { module: explains, installer: explains });
  const outcome = await setupWith(events, options);
  return { ...outcome, results: outcome.results.map(stepResultOf) };
}

type SetupOutcome = Omit<SetupResult, 'results'> & { results: StepEvent[] };

/** The same, for a front that has its own views. */
export async function setupWith(events: Events, options: SetupOptions = {}): Promise<SetupOutcome> {
  const { cwd = process.cwd(), env, parallelWorkers: workers } = options;
  const session = await Session.open(findRoot(cwd), {
    env,
    events,
    cache: options.cache,
    verify: options.verify,
    usesRacket: options.makeZo !== false,
    options: workers === undefined ? {} : { workers },
  });
  try {
    return await setupIn(session, options);
  } finally {
    await session.close();
  }
}

async function setupIn(session: Session, options: SetupOptions): Promise<SetupOutcome> {
  const { events } = session;
  if (options.makeZo !== false) await startAhead(session);
  if (options.makeSo)
    events.notice(
      'extensions are not built: Racket no longer compiles through C, and its bytecode is machine code',
    );
  const installed = await installArchives(session, options);
  const named = select(session, options);
  const chosen = [...new Set([...installed, ...(named ?? session.workspace.projects)])];
  for (const project of options.clean ? chosen : installed) {
    const summary = await session.exclusively(async () => cleanProject(session, project));
    if (summary) events.notice(`${project.name}: ${summary}`);
  }

  const {
    makeZo = true,
    makeLaunchers = true,
    callInstall = true,
    callPostInstall = true,
    failFast,
  } = options;
  const installers = INSTALLER_FIELDS.filter((field) =>
    field === 'post-install-collection' ? callPostInstall : callInstall,
  );
  const plan = setupPlan(session, chosen, named === undefined);
  const projects = plan.compile ?? [];
  if (!makeZo) delete plan.compile;
  if (!makeLaunchers) delete plan.launcher;
  const results = await build(session, plan, { installers, failFast });
  if (options.compileMode && makeZo)
    results.push(...(await compileInMode(session, results, options.compileMode)));
  if (results.every(({ status }) => status === 'success'))
    results.push(...(await checkDependencies(session, chosen, options)));
  const { verification } = session;
  if (verification) {
    const { report: messages } = verification;
    const result: StepEvent = {
      type: 'step',
      project: 'the workspace',
      step: 'verify',
      status: statusOf(messages),
      messages,
    };
    results.push(result);
    events.emit(result);
  }
  // Launchers need the workspace to be registered, even when nothing was compiled.
  if (projects.length > 0) await session.register();
  const page = options.makeDocIndex ? refreshDocIndex(session, { wanted: true }) : undefined;
  if (page) events.notice(`the manuals are listed in ${page}`);
  return { success: results.every(({ status }) => status === 'success'), projects, results };
}

async function checkDependencies(
  session: Session,
  projects: Project[],
  options: SetupOptions,
): Promise<StepEvent[]> {
  const { checkUnusedDependencies: unused, fixDependencies: fix, makeDocs: manuals } = options;
  if (!(options.checkDependencies || unused || fix)) return [];
  const current = projects.flatMap(({ name }) => session.workspace.project(name) ?? []);
  return checkDeps(session, current, { unused, fix, manuals });
}

/** Undefined stands for everything. */
function select(session: Session, options: SetupOptions): Project[] | undefined {
  const { workspace, planet } = session;
  const {
    specificCollections = [],
    specificPackages = [],
    specificPlanetPackages = [],
    archives = [],
  } = options;
  if (
    [specificCollections, specificPackages, specificPlanetPackages, archives].flat().length === 0 &&
    !options.makeOnly
  )
    return undefined;
  return [
    ...specificCollections.flatMap((collection) => projectsNamed(workspace, [collection].flat().join('/'))),
    ...specificPackages.flatMap((name) => projectsOfPackage(workspace, name)),
    ...specificPlanetPackages.flatMap((pkg) => workspace.ownerOf(planet.directoryOf(pkg)) ?? []),
  ];
}
