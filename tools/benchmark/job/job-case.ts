// The whole CI job, on each of some consecutive commits of a repository, in a fresh clone each time.
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hidePackages, ownConfiguration } from '../../workspaces/real-packages.ts';
import type { Bench } from '../bench.ts';
import { progress, seconds } from '../report.ts';
import { History, packageFoldersIn } from './history.ts';
import { printJobTable, type Round, type Row } from './job-table.ts';
import { FRONTS, OurJob, type Front } from './our-job.ts';
import { PeerJob } from './peer-job.ts';
import { agree, type JobResult, type JobSetting } from './verdict.ts';

export const JOB_PARTS = [...FRONTS, 'careful', 'manuals', 'leaf'] as const;

export interface JobFlags {
  /** Default: a history made from installed packages. */
  repo: string | undefined;
  /** A folder catalog of the repository's dependencies. */
  catalog: string | undefined;
  /** The last commit to replay. */
  last: string;
  commits: number;
  /** The settings of `-j` that the peers try on the first commit. They go on with the best. */
  peerJobs: number[];
  /** Whether each commit is also run with an empty store, and must give the same. */
  compare: boolean;
  skip: Set<(typeof JOB_PARTS)[number]>;
}

export async function benchmarkJob(bench: Bench, flags: JobFlags): Promise<void> {
  const base = join(bench.scratch, 'job');
  const history = await historyFor(bench, flags, base);
  const [first = '', ...commits] = await history.lastCommits(flags.commits);
  const setting = settingFor(bench, history, flags, base);
  const ours = new Map<Front, OurJob>();
  for (const front of FRONTS.filter((each) => !flags.skip.has(each)))
    ours.set(front, await OurJob.prepare(front, bench, history, join(base, front), setting));

  const play = async (commit: string, peers: Omit<Round, Front>, manuals = false): Promise<Round> => {
    const round: Round = { ...peers };
    for (const [front, job] of ours) round[front] = await job.run(commit, { manuals });
    return agreed(commit, round);
  };

  const { peer, result: plain } = await timePlainJob(history, first, base, { ...flags, setting });
  const rows: Row[] = [];
  const add = (title: string, rounds: Round[], against = plain): unknown =>
    rounds.length > 0 && rows.push({ title, rounds, plain: against });
  const replay = async (commit: string): Promise<Round> =>
    play(commit, flags.skip.has('careful') ? {} : { careful: await peer.run(commit, { careful: true }) });

  // A late fault does not cost the rows before it.
  try {
    add('Nothing cached', [await play(first, { plain })]);
    const changingCode: Round[] = [];
    for (const commit of commits) {
      const [round, changesCode] = [await replay(commit), await history.changesCode(commit)];
      add(`\`${commit.slice(0, 7)}\`${changesCode ? '' : ', which changes no code'}`, [round]);
      if (changesCode) changingCode.push(round);
    }
    add(`Median of the ${changingCode.length} that change code`, changingCode);

    const unchanged: Round[] = [];
    for (let run = 0; run < bench.runs; run++) unchanged.push(await replay(await history.commit()));
    add(`A commit that changes nothing (median of ${bench.runs})`, unchanged);

    const leaf = flags.skip.has('leaf') ? undefined : await history.editLeaf();
    if (leaf) add(`A commit to \`${leaf.file}\``, [await replay(leaf.commit)]);

    if (!flags.skip.has('manuals')) {
      const withManuals = await peer.run(first, { manuals: true });
      add('Nothing cached, with manuals', [await play(first, { plain: withManuals }, true)], withManuals);
    }
  } finally {
    printJobTable(`The CI job of ${history.name}, against \`raco\` with \`-j ${peer.jobs}\``, rows);
  }
}

export function historyFor(bench: Bench, { repo, last, commits }: JobFlags, base: string): Promise<History> {
  const origin = join(base, 'origin');
  return repo ? History.of(resolve(repo), last, origin) : History.made(bench, origin, commits);
}

/** The plain workflow keeps nothing, so it is timed once, on the first commit. This gives its best setting of `-j`. */
export async function timePlainJob(
  history: History,
  commit: string,
  base: string,
  { peerJobs, setting, manuals }: { peerJobs: number[]; setting: JobSetting; manuals?: boolean },
): Promise<{ peer: PeerJob; result: JobResult }> {
  const tried: { peer: PeerJob; result: JobResult }[] = [];
  for (const jobs of peerJobs) {
    progress(`${history.name}: the plain workflow, with -j ${jobs}`);
    const peer = new PeerJob(history, join(base, `peer-${jobs}`), jobs, setting);
    tried.push({ peer, result: await peer.run(commit, { manuals }) });
  }
  return tried.reduce((a, b) => (b.result.seconds < a.result.seconds ? b : a));
}

export function settingFor(
  { racket }: Bench,
  history: History,
  { catalog }: JobFlags,
  base: string,
): JobSetting {
  const installed = packageFoldersIn(history.folder)
    .map((folder) => basename(folder))
    .filter((name) => existsSync(join(racket.pkgsDir, name)));
  const own = join(base, 'racket');
  const config = installed.length > 0 ? hidePackages(racket, installed, own) : ownConfiguration(racket, own);
  const { DISPLAY, XAUTHORITY } = process.env;
  // Even with no dependencies there is a catalog, so that Racket's public one is never asked.
  mkdirSync(join(base, 'catalog/pkg'), { recursive: true });
  return {
    catalog: pathToFileURL(`${resolve(catalog ?? join(base, 'catalog'))}/`).href,
    env: { ...config, DISPLAY, XAUTHORITY },
  };
}

function agreed(commit: string, round: Round): Round {
  const results = Object.entries(round) as [string, JobResult][];
  const times = results.map(([name, result]) => `${name} ${seconds(result.seconds)} (${result.verdict})`);
  progress(`${commit.slice(0, 7)}: ${times.join(', ')}`);
  // The first is the peer's, if one has run.
  const [expected = '', ...others] = results.map(([, { verdict }]) => verdict);
  if (others.every((verdict) => agree(verdict, expected))) return round;
  const accounts = results.map(([name, { verdict, output }]) => `== ${name}: ${verdict}\n${output}`);
  throw new Error(`The verdicts on ${commit} differ:\n${accounts.join('\n')}`);
}
