import { appendFileSync, copyFileSync, cpSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installerEnvironment, isolatedEnvironment, type Environment } from '../../sandbox/environment.ts';
import { linkInstallation, lockedSpecifier } from '../../sandbox/installation.ts';
import { writeFiles } from '../../workspaces/write-files.ts';
import type { Bench } from '../bench.ts';
import { attempt, measure, type Place } from '../measure.ts';
import type { History } from './history.ts';
import { verdictOf, type JobResult, type JobSetting } from './verdict.ts';

export const FRONTS = ['plt', 'nx'] as const;
export type Front = (typeof FRONTS)[number];

export interface OurResult extends JobResult {
  /** Of `npm ci`, which `seconds` leaves out. */
  installSeconds: number;
}

const LOCK = 'pkgs.lock.json';
const TARBALL = 'nx-plugin-plt.tgz';
const TOTAL = String.raw`(\d+ tests? passed|\d+/\d+ test failures)`;

function argumentsOf(front: Front, manuals: boolean): string[] {
  if (front === 'plt') return ['ci', '-x', ...(manuals ? [] : ['--no-docs'])];
  const targets = ['setup', 'check-deps', 'test', ...(manuals ? ['docs'] : [])];
  return [
    'run-many',
    '-t',
    ...targets,
    '-x',
    ...(manuals ? [] : ['--manuals=false']),
    '--output-style=static',
  ];
}

/** The job of the workflow that `init` writes. Only the store and npm's cache are kept between runs. */
export class OurJob {
  readonly #front: Front;
  readonly #bench: Bench;
  readonly #history: History;
  readonly #base: string;
  readonly #env: Environment;

  private constructor(front: Front, bench: Bench, history: History, base: string, setting: JobSetting) {
    this.#front = front;
    this.#bench = bench;
    this.#history = history;
    this.#base = base;
    this.#env = { ...setting.env, PLT_CATALOGS: setting.catalog };
  }

  /** Makes the files that a team would have committed for npm, which also fills npm's cache. */
  static async prepare(
    front: Front,
    bench: Bench,
    history: History,
    base: string,
    setting: JobSetting,
  ): Promise<OurJob> {
    const cwd = join(base, 'committed');
    writeFiles(cwd, { 'package.json': '{ "name": "workspace", "private": true }\n' });
    copyFileSync(await bench.tarball(), join(cwd, TARBALL));
    const packages = [`./${TARBALL}`, ...(front === 'nx' ? [lockedSpecifier('nx')] : [])];
    await measure('npm', ['install', '--save-dev', ...packages], { cwd, env: installerEnvironment(base) });
    rmSync(join(cwd, 'node_modules'), { recursive: true });
    if (front === 'nx') writeFiles(cwd, { 'nx.json': '{ "plugins": ["nx-plugin-plt"] }\n' });
    return new OurJob(front, bench, history, base, setting);
  }

  /** With `manuals` it starts from an empty store, and leaves the usual one as it is. */
  async run(commit: string, { manuals = false } = {}): Promise<OurResult> {
    // A team commits its lock. It is made here in another clone, so that the timed one gains nothing from it.
    const locking = await this.#checkOut(commit, 'locking');
    linkInstallation(this.#bench.installation, locking.cwd);
    await measure('plt', ['pkg', 'lock'], locking);
    copyFileSync(join(locking.cwd, LOCK), join(this.#base, 'committed', LOCK));

    const place = await this.#checkOut(commit, manuals ? 'manuals' : 'job');
    const install = await measure('npm', ['ci'], {
      ...place,
      env: { ...installerEnvironment(this.#base), ...place.env },
    });
    const { exitCode, output, ...measured } = await attempt(
      this.#front,
      argumentsOf(this.#front, manuals),
      place,
    );
    return {
      ...measured,
      installSeconds: install.seconds,
      verdict: verdictOf(exitCode === 0, totalsIn(output)),
      output: output.slice(-4000),
    };
  }

  async #checkOut(commit: string, name: string): Promise<Place> {
    const [cwd, state] = [join(this.#base, name, this.#history.name), join(this.#base, name, 'state')];
    await this.#history.checkOut(commit, cwd);
    rmSync(state, { recursive: true, force: true });
    cpSync(join(this.#base, 'committed'), cwd, { recursive: true });
    appendFileSync(join(cwd, '.gitignore'), '\nnode_modules\ncompiled/\n/dist\n.nx/\n/.setup-plt\n');
    const env = {
      ...isolatedEnvironment(state),
      ...this.#env,
      PLT_STORE: join(this.#base, name, 'store'),
    } as Environment;
    return { cwd, env: { ...env, PATH: `${join(cwd, 'node_modules/.bin')}${delimiter}${env.PATH}` } };
  }
}

/** From the job's report. A build given with `--tarball` may have none, and then each task has its own totals. */
function totalsIn(output: string): string[] {
  const all = (pattern: string): string[] =>
    [...output.matchAll(new RegExp(pattern, 'gm'))].map(([, total = '']) => total);
  const reported = all(`^tests +${TOTAL}$`);
  return reported.length > 0 ? reported.slice(-1) : all(String.raw`^${TOTAL}\n\d+ files?: `);
}
