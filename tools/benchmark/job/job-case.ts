// The whole CI job, on each of a repository's last commits, in a fresh clone each time.
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hidePackages } from '../../workspaces/real-packages.ts';
import type { Bench } from '../bench.ts';
import { median } from '../measure.ts';
import { megabytes, printTable, progress, ratio, seconds } from '../report.ts';
import { History, packageFoldersIn } from './history.ts';
import { OurJob } from './our-job.ts';
import { PeerJob } from './peer-job.ts';
import { agree, type JobResult } from './verdict.ts';

export interface JobFlags {
  /** Default: a history made from installed packages. */
  repo: string | undefined;
  /** A folder catalog of the repository's dependencies. */
  catalog: string | undefined;
  commits: number;
  /** The settings of `-j` that the peers try on the first commit. They go on with the best. */
  peerJobs: number[];
}

/** The plain workflow keeps nothing, so it is timed once, on the first commit. */
type Round = { ours: JobResult; peer: JobResult };

export async function benchmarkJob(bench: Bench, flags: JobFlags): Promise<void> {
  const base = join(bench.scratch, 'job');
  const history = await (flags.repo
    ? History.of(resolve(flags.repo), join(base, 'origin'))
    : History.made(bench, join(base, 'origin'), flags.commits));
  const [first = '', ...commits] = await history.lastCommits(flags.commits);
  const installed = packageFoldersIn(history.folder)
    .map((folder) => basename(folder))
    .filter((name) => existsSync(join(bench.racket.pkgsDir, name)));
  // Even with no dependencies there is a catalog, so that Racket's public one is never asked.
  mkdirSync(join(base, 'catalog/pkg'), { recursive: true });
  const setting = {
    catalog: pathToFileURL(`${resolve(flags.catalog ?? join(base, 'catalog'))}/`).href,
    env: installed.length > 0 ? hidePackages(bench.racket, installed, join(base, 'racket')) : {},
  };
  const ours = new OurJob(bench, history, join(base, 'ours'), setting);

  progress(`${history.name}: nothing cached`);
  const tried: { peer: PeerJob; result: JobResult }[] = [];
  for (const jobs of flags.peerJobs) {
    const peer = new PeerJob(history, join(base, `peer-${jobs}`), jobs, setting);
    tried.push({ peer, result: await peer.run(first, { careful: false }) });
  }
  const { peer: careful, result: plain } = tried.reduce((a, b) =>
    b.result.seconds < a.result.seconds ? b : a,
  );
  const cold = agreed(first, { ours: await ours.run(first), peer: plain });
  const replay = async (commit: string): Promise<Round> => {
    progress(`${history.name}: ${commit.slice(0, 8)}`);
    return agreed(commit, {
      ours: await ours.run(commit),
      peer: await careful.run(commit, { careful: true }),
    });
  };
  const rounds: Round[] = [];
  for (const commit of commits) rounds.push(await replay(commit));
  const leaf = await history.editLeaf();
  const rows = [
    row('Nothing cached', plain, [cold]),
    ...rounds.map((round, index) => row(`\`${commits[index]?.slice(0, 7)}\``, plain, [round])),
    row(`Median of those ${rounds.length}`, plain, rounds),
  ];
  if (leaf) rows.push(row(`A commit to \`${leaf.file}\``, plain, [await replay(leaf.commit)]));
  else
    progress(`${history.name}: no leaf is edited, since no \`#lang racket\` module has a \`test\` submodule`);
  const header = ['Case', 'Ours', 'Plain', 'Ratio', 'Careful', 'Ratio', 'Peak memory: ours; plain'];
  printTable(`The CI job of ${history.name}, against \`raco\` with \`-j ${careful.jobs}\``, header, rows);
  console.log(
    `\nEach commit was run once, with the same verdict from both; on the first, ${cold.ours.verdict}.`,
  );
}

function agreed(commit: string, round: Round): Round {
  const results = Object.entries(round);
  progress(
    results.map(([name, result]) => `${name} ${seconds(result.seconds)} (${result.verdict})`).join(', '),
  );
  if (agree(round.ours.verdict, round.peer.verdict)) return round;
  const accounts = results.map(([name, { verdict, output }]) => `== ${name}: ${verdict}\n${output}`);
  throw new Error(`The verdicts on ${commit} differ:\n${accounts.join('\n')}`);
}

function row(title: string, plain: JobResult, rounds: Round[]): string[] {
  const timeOf = (name: keyof Round): number => median(rounds.map((round) => round[name].seconds));
  const against = (time: number): string[] => [seconds(time), ratio(timeOf('ours') / time)];
  const peak = Math.max(...rounds.map(({ ours }) => ours.peakBytes));
  return [
    title,
    seconds(timeOf('ours')),
    ...against(plain.seconds),
    ...(rounds[0]?.peer === plain ? ['', ''] : against(timeOf('peer'))),
    `${megabytes(peak)}; ${megabytes(plain.peakBytes)}`,
  ];
}
