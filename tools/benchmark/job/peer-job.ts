import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isolatedEnvironment, type Environment } from '../../sandbox/environment.ts';
import { attempt } from '../measure.ts';
import { packageFoldersIn, type History } from './history.ts';
import { verdictOf, type JobResult, type JobSetting } from './verdict.ts';

/** The workflow that `raco pkg new` writes. */
export class PeerJob {
  readonly jobs: number;
  readonly #history: History;
  readonly #catalog: string;
  readonly #cwd: string;
  readonly #addon: string;
  readonly #env: Environment;

  constructor(history: History, base: string, jobs: number, { catalog, env }: JobSetting) {
    this.jobs = jobs;
    this.#history = history;
    this.#catalog = catalog;
    this.#cwd = join(base, history.name);
    this.#addon = join(base, 'addon');
    this.#env = { ...isolatedEnvironment(join(base, 'state')), ...env, PLTADDONDIR: this.#addon };
  }

  /**
   * With `careful`, the package folder and every `compiled/` are kept from the previous run, and so are the times of
   * unchanged sources: Racket would otherwise pass over some of the bytecode.
   */
  async run(commit: string, { careful = false, manuals = false } = {}): Promise<JobResult> {
    if (careful) await this.#history.moveKeepingBytecode(commit, this.#cwd);
    else {
      await this.#history.checkOut(commit, this.#cwd);
      rmSync(this.#addon, { recursive: true, force: true });
    }
    const folders = packageFoldersIn(this.#cwd);
    const names = folders.map((folder) => basename(folder));
    const jobs = ['-j', String(this.jobs)];
    // Installed copies that a configuration hides are still listed, so the peer has to be forced past them.
    const install = [
      '--user',
      '--batch',
      '--auto',
      '--no-docs',
      '--skip-installed',
      '--force',
      '--catalog',
      this.#catalog,
    ];
    const checks = [
      ...(manuals ? [] : ['--no-docs']),
      '--avoid-main',
      '--check-pkg-deps',
      '--unused-pkg-deps',
    ];
    const commands =
      folders.length === 0
        ? [['test', '-x', '--make', ...jobs, '.']]
        : [
            ['pkg', 'install', ...install, ...jobs, '--link', ...folders],
            ['setup', ...checks, ...jobs, '--pkgs', ...names],
            ['test', '-x', ...jobs, '-p', ...names],
          ];
    const runs = [];
    for (const args of commands) runs.push(await attempt('raco', args, { cwd: this.#cwd, env: this.#env }));
    return {
      seconds: runs.reduce((sum, run) => sum + run.seconds, 0),
      peakBytes: Math.max(...runs.map(({ peakBytes }) => peakBytes)),
      verdict: verdictOf(
        runs.every(({ exitCode }) => exitCode === 0),
        totalsIn(runs.at(-1)?.output ?? ''),
      ),
      output: runs.map(({ output }) => output.slice(-1500)).join('\n'),
    };
  }
}

/** Its last line of this form; a test may print its own before. */
function totalsIn(output: string): string[] {
  return output.match(/^(\d+ tests? passed|\d+\/\d+ test failures)$/gm)?.slice(-1) ?? [];
}
