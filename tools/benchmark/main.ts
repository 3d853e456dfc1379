// Prints the benchmark as Markdown. It fails when outputs differ from the peer's.
import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { writeTarball } from '../package/tarball.ts';
import { isolatedEnvironment } from '../sandbox/environment.ts';
import { installFromCheckout, installWithNx, lockedSpecifier } from '../sandbox/installation.ts';
import { stopAllCommands } from '../sandbox/running-command.ts';
import { findRacketInstallation } from '../workspaces/racket-installation.ts';
import { BUILD_CASES, type Bench } from './bench.ts';
import { benchmarkSet } from './build-cases.ts';
import { benchmarkDocs } from './docs-cases.ts';
import { benchmarkExecutables } from './exe-case.ts';
import { parseFlags, USAGE, type Flags } from './flags.ts';
import { benchmarkGraph } from './graph-case.ts';
import { benchmarkCommits } from './job/commits-case.ts';
import { benchmarkJob } from './job/job-case.ts';
import { benchmarkArchives } from './pack-cases.ts';
import { benchmarkPackages } from './package-cases.ts';
import { progress } from './report.ts';
import { benchmarkScale } from './scale-cases.ts';
import { benchmarkTests } from './test-cases.ts';
import { benchmarkTracing } from './tracing-cases.ts';

async function benchmark(flags: Flags): Promise<void> {
  if (process.platform !== 'linux')
    throw new Error('The benchmark reads memory from /proc, so it needs Linux');
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'plt-bench-')));
  process.on('exit', () => {
    if (flags.keep) progress(`kept ${scratch}`);
    else rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  // The commands have process groups of their own, which Ctrl-C does not reach.
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void stopAllCommands().then(() => process.exit(130)));

  const installation = join(scratch, 'installation');
  const given = flags.tarball && resolve(flags.tarball);
  await (given ? installWithNx(installation, [given]) : installFromCheckout(installation));
  const packed = join(scratch, 'nx-plugin-plt.tgz');
  const tarball = async (): Promise<string> => {
    if (!given && !existsSync(packed)) await writeTarball(packed);
    return given || packed;
  };
  const racket = await findRacketInstallation(isolatedEnvironment(scratch));
  const bench: Bench = { ...flags, scratch, installation, tarball, racket };
  console.log(
    `Racket ${racket.version}, ${lockedSpecifier('nx')}, Node ${process.versions.node}; ` +
      `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB. ` +
      `Times are medians of ${flags.runs} unless a table says otherwise; memory is the resident sum over the process tree.`,
  );

  // A part that fails does not cost the results of the others.
  if (BUILD_CASES.some((name) => flags.cases.has(name))) {
    for (const set of flags.sets) await benchmarkSet(bench, set).catch(reportFailure);
  }
  if (flags.cases.has('tests')) await benchmarkTests(bench).catch(reportFailure);
  if (flags.cases.has('tracing')) await benchmarkTracing(bench).catch(reportFailure);
  if (flags.cases.has('docs')) await benchmarkDocs(bench).catch(reportFailure);
  if (flags.cases.has('job')) await benchmarkJob(bench, flags).catch(reportFailure);
  if (flags.cases.has('commits')) await benchmarkCommits(bench, flags).catch(reportFailure);
  if (flags.cases.has('packages')) await benchmarkPackages(bench).catch(reportFailure);
  if (flags.cases.has('pack')) await benchmarkArchives(bench).catch(reportFailure);
  if (flags.cases.has('exe')) await benchmarkExecutables(bench).catch(reportFailure);
  if (flags.cases.has('scale')) await benchmarkScale(bench).catch(reportFailure);
  if (flags.cases.has('graph')) await benchmarkGraph(bench).catch(reportFailure);
}

function reportFailure(error: unknown): void {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

try {
  const flags = parseFlags(process.argv.slice(2));
  if (flags.help) console.log(USAGE);
  else await benchmark(flags);
} catch (error) {
  reportFailure(error);
}
