import { availableParallelism } from 'node:os';
import { withLock } from '@plt/atomic-file';
import { type Workspace, WorkspaceLoader } from '@plt/collection-graph';
import { Events, terminalView } from '@plt/event-stream';
import {
  WarmWorkers,
  workspaceEnvironment,
  type Environment,
  Installation,
  Programs,
  findToolchain,
  installedSuffixes,
  type Toolchain,
} from '@plt/racket-bridge';
import { Store } from '@plt/result-store';
import { join } from '@plt/system';
import { describeError, UserError } from '@plt/user-error';
import { makeStateFolder, workspacePath } from '@plt/workspace-files';
import { refreshLinks } from '../link/link.ts';
import { CatalogLock } from './catalog-packages.ts';
import { Inputs, type ProjectVariables } from './inputs.ts';
import { keepScans, restoreScans } from './kept-scans.ts';
import { omitFromRaco } from './omit-from-raco.ts';
import { readOptions, type Options } from './options.ts';
import { LockedPackages } from './planet-packages.ts';
import { requireVersion } from './racket-versions.ts';
import { registerWorkspace } from './register.ts';
import { Scheduler } from './scheduler.ts';
import { isReadOnly, LOCK_FOLDER } from './state-files.ts';
import { Verification } from './verification.ts';

export interface SessionOptions {
  /** Default: this process's. */
  env?: Environment;
  /** Replace those of plt.json and nx.json. */
  options?: Partial<Options>;
  /** Something is about to be compiled, so Racket starts while the workspace is being read. */
  warm?: boolean;
  /** Racket will be needed, so in a fresh checkout it is asked about itself while the workspace is being read. */
  usesRacket?: boolean;
  /** False bypasses the store. */
  cache?: boolean;
  /** All that would be reused is done again, and compared. */
  verify?: boolean;
  /** Default: a stream whose notices and warnings go to standard error. */
  events?: Events;
  /** How many modules, tests, manuals and checks may run at once, all together. Default: the number of cores. */
  jobs?: number;
  projectVariables?: ProjectVariables;
  /** An earlier session of this workspace, whose hashes, scans and workers are taken over. */
  after?: Session;
}

interface View {
  options: Options;
  planet: LockedPackages;
  catalog: CatalogLock;
  workspace: Workspace;
  inputs?: Promise<Inputs>;
}

/** One workspace, with all that is worth keeping warm between builds: file hashes, scans and Racket workers. */
export class Session {
  readonly root: string;
  readonly env: Environment;
  readonly store: Store;
  readonly verification: Verification | undefined;
  readonly events: Events;
  readonly scheduler: Scheduler;
  readonly programs: Programs;
  readonly workers: WarmWorkers;
  readonly #loader: WorkspaceLoader;
  readonly #overrides: Partial<Options>;
  readonly #projectVariables: ProjectVariables | undefined;
  /** Set by `open`. */
  #view!: View;

  static async open(root: string, options: SessionOptions = {}): Promise<Session> {
    const session = new Session(root, options);
    try {
      const given = (): Options => ({ ...readOptions(session.root), ...options.options });
      if (options.warm) await session.workers.startOne(given());
      // A fault is reported when the answer is asked for again.
      else if (options.usesRacket)
        findToolchain(session.root, given().racket, session.env).catch(() => undefined);
      await restoreScans(session.root, session.store);
      await session.reload();
      return session;
    } catch (error) {
      await session.workers.stop();
      throw error;
    }
  }

  private constructor(
    root: string,
    {
      env = process.env,
      options = {},
      cache = true,
      verify,
      events = new Events([terminalView({}, ({ text }) => console.warn(text))]),
      jobs,
      projectVariables,
      after,
    }: SessionOptions,
  ) {
    this.#loader = after ? after.#loader : new WorkspaceLoader(root);
    this.#overrides = options;
    this.#projectVariables = projectVariables;
    this.root = this.#loader.hashes.root;
    this.env = env;
    this.events = events;
    this.scheduler = new Scheduler(jobs ?? availableParallelism());
    this.store = new Store(this.root, env, { bypass: !cache, warn: (text) => events.warn(text, 'machine') });
    this.verification = verify ? new Verification() : undefined;
    this.programs = new Programs(this.root, this.store);
    this.workers = new WarmWorkers(this.root, env, this.programs, after?.workers);
  }

  get options(): Options {
    return this.#view.options;
  }

  get workspace(): Workspace {
    return this.#view.workspace;
  }

  get planet(): LockedPackages {
    return this.#view.planet;
  }

  get catalog(): CatalogLock {
    return this.#view.catalog;
  }

  /** The environment in which Racket sees the workspace. */
  get racketEnvironment(): Environment {
    return workspaceEnvironment(this.root, this.env);
  }

  /** Looks at the files again. */
  async reload(): Promise<void> {
    this.#view = await look(this.#loader, this.env, this.#overrides);
  }

  async toolchain(): Promise<Toolchain> {
    const { racket, racketVersions } = this.options;
    return requireVersion(await findToolchain(this.root, racket, this.env), racketVersions);
  }

  toolchainIfInstalled(): Promise<Toolchain | undefined> {
    return this.toolchain().catch(withoutRacket);
  }

  /** Finds Racket and registers the workspace with it, once for each look at the files. */
  register(): Promise<Inputs> {
    return (this.#view.inputs ??= this.#register(this.#view));
  }

  /** For work that does without Racket where there is none. */
  registerIfInstalled(): Promise<Inputs | undefined> {
    return this.register().catch(withoutRacket);
  }

  /** Runs `work` while no other build writes to this workspace. After a wait, the files are looked at again. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    let waited = false;
    makeStateFolder(this.root);
    return withLock(
      join(this.root, LOCK_FOLDER),
      async () => {
        if (waited) await this.reload();
        return work();
      },
      (pid) => {
        waited = true;
        this.events.notice(`waiting for another build of this workspace (process ${pid})`);
      },
    );
  }

  /** Keeps hashes and scans for the next process, and `raco` out of the folders that this one may have made. */
  save(): void {
    this.#loader.save();
    omitFromRaco(this.root, this.options);
  }

  /** With `keepWorkers`, they are left for a later session to take over, or for the caller to stop. */
  async close({ keepWorkers = false } = {}): Promise<void> {
    this.save();
    if (!keepWorkers) await this.workers.stop();
    await this.programs.save();
    await keepScans(this.root, this.store);
    await this.store.flush();
  }

  async #register({ workspace, planet }: View): Promise<Inputs> {
    const toolchain = await this.toolchain();
    const own = new Set(workspace.projects.flatMap((project) => [project.root, project.package.root]));
    const installation = new Installation(
      toolchain,
      this.#loader.hashes,
      (folder) => own.has(workspacePath(this.root, folder)),
      new Set(
        [...workspace.packages, ...workspace.projects.flatMap(({ locked }) => locked ?? [])].map(
          ({ name }) => name,
        ),
      ),
    );
    if (registerWorkspace(workspace, installation, this.events)) await this.workers.stop();
    planet.expose(toolchain);
    if (!isReadOnly(this.root))
      await refreshLinks(toolchain, this.root, this.events).catch((error: unknown) =>
        this.events.warn(`the links of \`plt link\` may be out of date: ${describeError(error)}`, 'machine'),
      );
    return new Inputs(workspace, installation, this.#loader.hashes, this.env, this.#projectVariables);
  }
}

async function look(loader: WorkspaceLoader, env: Environment, overrides: Partial<Options>): Promise<View> {
  const { root } = loader.hashes;
  const options = { ...readOptions(root), ...overrides };
  const planet = new LockedPackages(root);
  const catalog = new CatalogLock(root);
  const suffixes = async (): Promise<string[]> => {
    const toolchain = await findToolchain(root, options.racket, env).catch(withoutRacket);
    return toolchain ? installedSuffixes(root, toolchain) : [];
  };
  const workspace = await loader.load({ ...options, env, planet, catalog, installedSuffixes: suffixes });
  return { options, planet, catalog, workspace };
}

function withoutRacket(error: unknown): undefined {
  if (error instanceof UserError) return undefined;
  throw error;
}
