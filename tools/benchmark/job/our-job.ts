import { appendFileSync, copyFileSync, existsSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { isolatedEnvironment, type Environment } from '../../sandbox/environment.ts';
import { linkInstallation } from '../../sandbox/installation.ts';
import { writeFiles } from '../../workspaces/write-files.ts';
import type { Bench } from '../bench.ts';
import { attempt, measure, type Place } from '../measure.ts';
import type { History } from './history.ts';
import { verdictOf, type JobResult } from './verdict.ts';

const LOCK = 'pkgs.lock.json';
const JOB = [
  'run-many',
  '-t',
  'setup',
  'check-deps',
  'test',
  '-x',
  '--manuals=false',
  '--output-style=static',
];

/** The job of the workflow that `init` writes, less manuals. Only the store is kept between runs. */
export class OurJob {
  readonly #bench: Bench;
  readonly #history: History;
  readonly #base: string;
  readonly #env: Environment;

  constructor(
    bench: Bench,
    history: History,
    base: string,
    { catalog, env }: { catalog: string; env: Environment },
  ) {
    this.#bench = bench;
    this.#history = history;
    this.#base = base;
    this.#env = { ...env, PLT_CATALOGS: catalog };
  }

  async run(commit: string): Promise<JobResult> {
    // A team commits its lock. It is made here in another clone, so that the timed one gains nothing from it.
    const locking = await this.#checkOut(commit, 'locking');
    await measure('plt', ['pkg', 'lock'], locking);
    copyFileSync(join(locking.cwd, LOCK), join(this.#base, LOCK));
    const place = await this.#checkOut(commit, 'job');
    const { exitCode, output, ...measured } = await attempt('nx', JOB, place);
    const totals = [...output.matchAll(/^(\d+ tests? passed|\d+\/\d+ test failures)\n\d+ files?: /gm)];
    const verdict = verdictOf(
      exitCode === 0,
      totals.map(([, line = '']) => line),
    );
    return { ...measured, verdict, output: output.slice(-4000) };
  }

  async #checkOut(commit: string, name: string): Promise<Place> {
    const [cwd, state] = [join(this.#base, name, this.#history.name), join(this.#base, name, 'state')];
    await this.#history.checkOut(commit, cwd);
    rmSync(state, { recursive: true, force: true });
    writeFiles(cwd, {
      'nx.json': '{ "plugins": ["nx-plugin-plt"] }\n',
      'package.json': '{ "name": "workspace", "private": true }\n',
    });
    appendFileSync(join(cwd, '.gitignore'), '\nnode_modules\ncompiled/\n/dist/bin\n.nx/\n/.setup-plt\n');
    if (existsSync(join(this.#base, LOCK))) copyFileSync(join(this.#base, LOCK), join(cwd, LOCK));
    linkInstallation(this.#bench.installation, cwd);
    const env = {
      ...isolatedEnvironment(state),
      ...this.#env,
      PLT_STORE: join(this.#base, name, 'store'),
    } as Environment;
    return { cwd, env: { ...env, PATH: `${join(cwd, 'node_modules/.bin')}${delimiter}${env.PATH}` } };
  }
}
