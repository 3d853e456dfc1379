import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inject } from 'vitest';
import { isolatedEnvironment, type Environment } from '../../tools/sandbox/environment.ts';
import { linkInstallation } from '../../tools/sandbox/installation.ts';
import { copyPrograms } from './compiled-programs.ts';
import { Folder, type Files } from './folder.ts';
import { RACKET_LOG_VARIABLE, readRacketLog } from './racket-log.ts';
import {
  startCommand,
  stopAllCommands,
  type CommandResult,
  type RunningCommand,
} from '../../tools/sandbox/running-command.ts';

export interface WorkspaceOptions {
  /** The name of the workspace's folder, which may have spaces or quotes in it, or slashes to lie deeper. */
  name?: string;
  /** For every command. */
  env?: Environment;
  /** The plugin's options in nx.json. */
  pluginOptions?: Record<string, unknown>;
  /** Leaves out nx.json, package.json and .gitignore. */
  bare?: boolean;
  /** False leaves out node_modules, for a test that installs packages itself. */
  installed?: boolean;
  /** False takes the logging `racket` and `raco` off PATH. */
  logRacket?: boolean;
}

export interface RunOptions {
  /** Added to the workspace's environment; `undefined` removes a variable. */
  env?: Environment;
  /** Relative to the workspace. */
  cwd?: string;
  input?: string;
  /** False gives a failed command's result, where the default is to throw. */
  reject?: boolean;
}

const IGNORED = ['node_modules', 'compiled/', 'dist/', '.nx/'];
const open: Workspace[] = [];
const forThisFile: Environment = {};

/**
 * For a test file that is not about Nx's processes: plugins get none of their own, which spares each command four.
 * `npm run test:all` leaves them isolated.
 */
export function withoutPluginIsolation(): void {
  if (process.env.PLT_TESTS !== 'all') forThisFile.NX_ISOLATE_PLUGINS = 'false';
}

/** A temporary git repository with Nx and the plugin installed. Nothing is committed yet. */
export async function createWorkspace(files: Files = {}, options: WorkspaceOptions = {}): Promise<Workspace> {
  const workspace = new Workspace(options);
  await workspace.run('git', ['init', '--quiet', '--initial-branch=main']);
  const { bare, pluginOptions } = options;
  const plugin = pluginOptions ? { plugin: 'nx-plugin-plt', options: pluginOptions } : 'nx-plugin-plt';
  if (!bare) {
    workspace.write({
      'nx.json': `${JSON.stringify({ plugins: [plugin] })}\n`,
      'package.json': '{ "name": "workspace", "private": true }\n',
      '.gitignore': `${IGNORED.join('\n')}\n`,
    });
  }
  workspace.write(files);
  workspace.linkPackages();
  return workspace;
}

/** Stops the commands and Nx daemons that a test file left running. */
export async function closeWorkspaces(): Promise<void> {
  await stopAllCommands('SIGKILL');
  await Promise.all(open.splice(0).map((workspace) => workspace.stopDaemon()));
}

export class Workspace extends Folder {
  /** Holds the workspace's folder, its home folder and Nx's state. */
  readonly base: string;
  readonly env: Environment;
  readonly #options: WorkspaceOptions;

  constructor(options: WorkspaceOptions) {
    const base = mkdtempSync(join(inject('scratch'), 'w-'));
    super(join(base, options.name ?? 'workspace'));
    mkdirSync(this.root, { recursive: true });
    this.base = base;
    this.#options = options;
    this.env = { ...isolatedEnvironment(base), [RACKET_LOG_VARIABLE]: join(base, 'racket.log') };
    this.env.NODE_OPTIONS = inject('nodeOptions');
    if (options.logRacket ?? true) this.env.PATH = `${inject('racketWrappers')}${delimiter}${this.env.PATH}`;
    Object.assign(this.env, forThisFile, options.env);
    copyPrograms(inject('programs'), this.env);
    open.push(this);
  }

  nx(args: string[], options?: RunOptions): Promise<CommandResult> {
    return this.run('nx', args, options);
  }

  plt(args: string[], options?: RunOptions): Promise<CommandResult> {
    return this.run('plt', args, options);
  }

  /** The installed commands are on PATH. */
  async run(command: string, args: string[] = [], options: RunOptions = {}): Promise<CommandResult> {
    const result = await this.start(command, args, options).result;
    if (result.exitCode === 0 || options.reject === false) return result;
    throw new Error(`\`${[command, ...args].join(' ')}\` ended with ${result.exitCode}:\n${result.output}`);
  }

  /** Starts a command without waiting for its end, in a process group of its own. */
  start(command: string, args: string[] = [], { cwd = '.', env, input }: RunOptions = {}): RunningCommand {
    const merged = { ...this.env, ...env };
    const PATH = `${this.path('node_modules/.bin')}${delimiter}${merged.PATH}`;
    return startCommand(command, args, { cwd: this.path(cwd), env: { ...merged, PATH }, input });
  }

  /** Commits everything, and gives the commit's hash. */
  async commit(message: string = 'Change'): Promise<string> {
    await this.run('git', ['add', '--all']);
    await this.run('git', ['commit', '--quiet', '--allow-empty', '--message', message]);
    return (await this.run('git', ['rev-parse', 'HEAD'])).stdout;
  }

  /** A clone of the last commit at another path. It shares this workspace's Nx cache only on request. */
  async clone({
    shareCache,
    ...options
  }: WorkspaceOptions & { shareCache?: boolean } = {}): Promise<Workspace> {
    // The index of Nx's cache is a database in its workspace data.
    const { NX_CACHE_DIRECTORY, NX_WORKSPACE_DATA_DIRECTORY } = this.env;
    const cache = shareCache ? { NX_CACHE_DIRECTORY, NX_WORKSPACE_DATA_DIRECTORY } : {};
    const env = { ...this.#options.env, ...cache, ...options.env };
    const clone = new Workspace({ ...this.#options, name: 'clone', ...options, env });
    await clone.run('git', ['clone', '--quiet', this.root, '.']);
    clone.linkPackages();
    return clone;
  }

  /** Renames the workspace's folder. */
  move(name: string): void {
    mkdirSync(join(this.base, name, '..'), { recursive: true });
    renameSync(this.root, join(this.base, name));
    this.root = join(this.base, name);
  }

  /** The command line of each `racket` or `raco` found through PATH while `work` ran. */
  async racketStarts(work: () => unknown): Promise<string[]> {
    const log = join(this.base, 'racket.log');
    const before = readRacketLog(log).length;
    await work();
    return readRacketLog(log).slice(before);
  }

  linkPackages(): void {
    if (this.#options.installed ?? true) linkInstallation(inject('installation'), this.root);
  }

  /** The file that names Nx's daemon while it runs. */
  get daemonRecord(): string {
    return join(this.env.NX_WORKSPACE_DATA_DIRECTORY ?? this.base, 'd/server-process.json');
  }

  async stopDaemon(): Promise<void> {
    if (existsSync(this.daemonRecord)) {
      await this.nx(['daemon', '--stop'], { reject: false });
    }
  }
}
