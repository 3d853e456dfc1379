// What the last commits that change code have cost, each beside the least that it could have.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.ts';
import { median } from '../measure.ts';
import { expectSame, megabytes, printTable, progress, ratio, seconds } from '../report.ts';
import { floorOf, runCommit, type CommitRun, type Floor, type Replay } from './commit-run.ts';
import { historyFor, settingFor, timePlainJob, type JobFlags } from './job-case.ts';
import { agree } from './verdict.ts';

interface Row {
  commit: string;
  run: CommitRun;
  floor: Floor;
}

export async function benchmarkCommits(bench: Bench, flags: JobFlags): Promise<void> {
  const base = join(bench.scratch, 'commits');
  const history = await historyFor(bench, flags, base);
  const commits = await history.lastChangesToCode(flags.commits);
  const setting = settingFor(bench, history, flags, base);
  const manuals = !flags.skip.has('manuals');
  const replay = { ...setting, history, manuals, plt: join(bench.installation, 'node_modules/.bin/plt') };
  const { result: plain, peer } = await timePlainJob(history, commits[0] ?? '', base, {
    ...flags,
    setting,
    manuals,
  });

  const rows: Row[] = [];
  // A late fault does not cost the rows before it.
  try {
    for (const commit of commits) {
      const run = await runCommit(replay, commit, join(base, 'kept'));
      progress(`${commit.slice(0, 7)}: ${seconds(run.seconds)} (${run.verdict})`);
      const before = rows.at(-1)?.run;
      rows.push({ commit, run, floor: await floorOf(run, before) });
      if (!before && !agree(run.verdict, plain.verdict))
        throw new Error(
          `raco's job is ${plain.verdict}:\n${plain.output}\nOurs is ${run.verdict}:\n${run.output}`,
        );
      if (before && flags.compare) await compareWithClean(replay, commit, run, join(base, 'clean'));
    }
  } finally {
    const heading = `The commits of ${history.name}, ${manuals ? 'with' : 'without'} manuals`;
    printRows(heading, rows, plain.seconds);
    const peak = Math.max(0, ...rows.map(({ run }) => run.peakBytes));
    console.log(
      `\nraco's job takes ${seconds(plain.seconds)} with \`-j ${peer.jobs}\`, and ${megabytes(plain.peakBytes)}. ` +
        `Our peak memory is ${megabytes(peak)}.`,
    );
  }
  if (flags.compare)
    console.log('Each commit gave the bytecode and the verdicts of a run with an empty store.');
}

async function compareWithClean(replay: Replay, commit: string, run: CommitRun, base: string): Promise<void> {
  rmSync(base, { recursive: true, force: true });
  const clean = await runCommit(replay, commit, base);
  const results = ({ bytecode, verdicts, verdict }: CommitRun): string[] => [
    ...[...bytecode].map(([file, hash]) => `${file} ${hash}`),
    ...verdicts,
    verdict,
  ];
  expectSame(`results of ${commit} and of a clean run`, results(run), results(clean));
}

function printRows(heading: string, rows: Row[], plain: number): void {
  const share = (time: number): string => `${seconds(time)} (${ratio(time / plain)})`;
  const cells = rows.map(({ commit, run, floor }, index) => [
    `\`${commit.slice(0, 7)}\`${index === 0 ? ', with nothing cached' : ''}`,
    share(run.seconds),
    share(floor.seconds),
    seconds(run.compiled.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0) / 1000),
    `${floor.modules} of ${run.compiled.length}`,
    `${floor.tests} of ${run.testsRun.length}`,
  ]);
  const later = rows.slice(1);
  const summaries = { Median: median, Worst: (times: number[]): number => Math.max(...times) };
  for (const [title, pick] of later.length > 0 ? Object.entries(summaries) : []) {
    const times = [later.map(({ run }) => run.seconds), later.map(({ floor }) => floor.seconds)];
    cells.push([`${title} of ${later.length}`, ...times.map((each) => share(pick(each))), '', '', '']);
  }
  printTable(
    heading,
    ['Commit', '`plt ci`', 'Floor', 'Compiling', 'Modules changed, of compiled', 'Tests reached, of run'],
    cells,
  );
}
