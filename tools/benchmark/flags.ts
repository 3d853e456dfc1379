import { parseArgs } from 'node:util';
import { PACKAGE_SETS, type SetName } from '../workspaces/real-packages.ts';
import { CASES, type Bench } from './bench.ts';
import { JOB_PARTS, type JobFlags } from './job/job-case.ts';

const SETS = Object.keys(PACKAGE_SETS) as SetName[];

export const USAGE = `Usage: npm run bench -- [flags]

  --sets LIST     of ${SETS.join(', ')} (default: both)
  --cases LIST    of ${CASES.join(', ')} (default: all)
  --runs N        runs of each case, of which the median is shown (default: 3)
  --rebuilds N    rebuilds in watch mode (default: 500)
  --sizes N,M     collections in one or two generated workspaces (default: 100,1000)
  --repo PATH     a git repository whose CI job to replay, and nothing else unless --cases says
                  (default: a history made from installed packages); its tests are run,
                  so use xvfb-run if they need a display
  --catalog PATH  a folder catalog with that repository's dependencies
  --last COMMIT   the last commit to replay (default: HEAD)
  --commits N     how many commits to replay after the first, which has nothing cached (default: 10)
  --compare       in the case commits, compare each commit's bytecode and verdicts with a clean run's
  --skip LIST     parts of the cases job and commits to leave out, of ${JOB_PARTS.join(', ')}
  --peer-jobs N,M the settings of -j that the job's peers try (default: 1,2)
  --tarball FILE  time this build of the package, and not the checkout
  --keep          keep the temporary folder

Example: npm run bench -- --sets small --cases cold,noop --runs 1 > results.md`;

export type Flags = Pick<Bench, 'cases' | 'runs' | 'rebuilds' | 'sizes'> &
  JobFlags & {
    sets: SetName[];
    tarball: string | undefined;
    keep: boolean;
    help: boolean;
  };

export function parseFlags(args: string[]): Flags {
  const { values } = parseArgs({
    args,
    options: {
      sets: { type: 'string', default: SETS.join() },
      cases: { type: 'string' },
      runs: { type: 'string', default: '3' },
      rebuilds: { type: 'string', default: '500' },
      sizes: { type: 'string', default: '100,1000' },
      repo: { type: 'string' },
      catalog: { type: 'string' },
      last: { type: 'string', default: 'HEAD' },
      commits: { type: 'string', default: '10' },
      skip: { type: 'string' },
      tarball: { type: 'string' },
      'peer-jobs': { type: 'string', default: '1,2' },
      compare: { type: 'boolean', default: false },
      keep: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  const sizes = values.sizes.split(',').map((size) => count('--sizes', size, 20));
  if (sizes.length > 2) throw new Error(`--sizes takes one or two numbers, but was given ${values.sizes}`);
  return {
    ...values,
    sets: choices('--sets', values.sets, SETS),
    cases: new Set(choices('--cases', values.cases ?? (values.repo ? 'job' : CASES.join()), CASES)),
    runs: count('--runs', values.runs, 1),
    rebuilds: count('--rebuilds', values.rebuilds, 10),
    sizes,
    repo: values.repo,
    catalog: values.catalog,
    tarball: values.tarball,
    skip: new Set(values.skip === undefined ? [] : choices('--skip', values.skip, JOB_PARTS)),
    commits: count('--commits', values.commits, 1),
    peerJobs: values['peer-jobs'].split(',').map((jobs) => count('--peer-jobs', jobs, 1)),
  };
}

function choices<Name extends string>(flag: string, text: string, known: readonly Name[]): Name[] {
  const given = text.split(',');
  const unknown = given.find((name) => !known.includes(name as Name));
  if (unknown !== undefined)
    throw new Error(`${flag} takes some of ${known.join(', ')}, but was given ${unknown}`);
  return known.filter((name) => given.includes(name));
}

function count(flag: string, text: string, least: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`${flag} takes a whole number of at least ${least}, but was given ${text}`);
}
