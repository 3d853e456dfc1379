import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { count, setup, type SetupOptions, type SetupResult, type StepResult } from '@plt/setup-engine';
import { describeError, UserError } from '@plt/user-error';
import { asPlainText, inWorkspace } from '../open-session.ts';
import { Display, paint } from '../terminal.ts';

export interface SetupFlags {
  l?: string[];
  pkgs?: string[];
  P?: string[];
  A?: string[];
  only?: boolean;
  docIndex?: boolean;
  checkPkgDeps?: boolean;
  unusedPkgDeps?: boolean;
  fixPkgDeps?: boolean;
  pkgDeps: boolean;
  docs: boolean;
  clean?: boolean;
  zo: boolean;
  launcher: boolean;
  install: boolean;
  postInstall: boolean;
  infoDomain: boolean;
  foreignLibs: boolean;
  extension?: boolean;
  jobs?: number;
  workers?: number;
  verbose?: boolean;
  makeVerbose?: boolean;
  compileVerbose?: boolean;
  pause?: boolean;
  failFast?: boolean;
  cache: boolean;
  verify?: boolean;
  mode?: 'errortrace';
  force?: boolean;
  allUsers?: boolean;
}

export async function runSetup(words: string[], flags: SetupFlags): Promise<void> {
  const success = await asPlainText(() => setUpAndReport(words, flags)).catch((error: unknown) => {
    console.error(paint('red', describeError(error), process.stderr));
    return false;
  });
  if (success) return;
  process.exitCode = 1;
  if (!flags.pause) return;
  console.error('Press Enter to continue...');
  await Promise.race([once(process.stdin, 'data'), once(process.stdin, 'end')]);
  process.stdin.destroy();
}

async function setUpAndReport(words: string[], flags: SetupFlags): Promise<boolean> {
  const display = new Display();
  if (!flags.infoDomain)
    display.print(
      '-d has no effect: the info-domain is part of making the workspace visible, and is always written',
    );
  if (!flags.foreignLibs)
    display.print(
      '-F has no effect: foreign libraries are part of making the workspace visible, and are always copied',
    );
  const reporter = {
    notice: display.print,
    progress: display.progress,
    result: (result: StepResult) => showStep(display, result),
  };
  const options = optionsFrom(words, await archivesAmong(words), flags);
  const outcome = await setup({ ...options, reporter }).finally(() => display.clear());
  if (!flags.clean || !outcome.success)
    display.print(lastLine(outcome), outcome.success ? process.stdout : process.stderr);
  return outcome.success;
}

/** An archive need not end in `.plt`. But a file with a collection's name, such as its executable, is not one. */
async function archivesAmong(words: string[]): Promise<string[]> {
  const isPlain = (word: string): boolean => word.endsWith('.plt');
  const files = words.filter((word) => !isPlain(word) && existsSync(word) && statSync(word).isFile());
  const projects = files.length > 0 ? await inWorkspace(({ workspace }) => workspace.projects) : [];
  return words.filter(
    (word) =>
      isPlain(word) || (files.includes(word) && !projects.some(({ collection }) => collection === word)),
  );
}

function optionsFrom(words: string[], archives: string[], flags: SetupFlags): SetupOptions {
  const building = !flags.clean;
  const checking = building && flags.pkgDeps;
  return {
    specificCollections: [...words.filter((word) => !archives.includes(word)), ...(flags.l ?? [])],
    specificPackages: flags.pkgs,
    specificPlanetPackages: planetPackages(flags.P ?? []),
    archives: [...archives, ...(flags.A ?? [])],
    makeOnly: flags.only,
    makeDocIndex: flags.docIndex,
    checkDependencies: checking && flags.checkPkgDeps,
    checkUnusedDependencies: checking && flags.unusedPkgDeps,
    fixDependencies: checking && flags.fixPkgDeps,
    makeDocs: flags.docs,
    clean: flags.clean,
    makeZo: building && flags.zo,
    makeLaunchers: building && flags.launcher,
    callInstall: building && flags.install,
    callPostInstall: building && flags.postInstall,
    makeSo: flags.extension,
    verbose: flags.verbose,
    makeVerbose: flags.makeVerbose,
    compilerVerbose: flags.compileVerbose,
    parallelWorkers: flags.jobs ?? flags.workers,
    failFast: flags.failFast,
    cache: flags.cache,
    verify: flags.verify,
    compileMode: flags.mode,
    forceUnpacks: flags.force,
    allUsers: flags.allUsers,
  };
}

function planetPackages(words: string[]): NonNullable<SetupOptions['specificPlanetPackages']> {
  if (words.length === 0) return [];
  const [owner = '', name = '', major = '', minor = '', ...rest] = words;
  if (!/^\d+ \d+$/.test(`${major} ${minor}`)) {
    throw new UserError(
      `-P takes an owner, a package and two version numbers, but was given ${words.slice(0, 4).join(' ')}`,
      {
        hint: 'write -P ann tally.plt 1 0',
      },
    );
  }
  return [{ owner, name, major: Number(major), minor: Number(minor) }, ...planetPackages(rest)];
}

export function showStep(
  display: Display,
  { project, step, status, summary, messages }: StepResult,
  stream: NodeJS.WriteStream = status === 'failure' ? process.stderr : process.stdout,
): void {
  if (status === 'failure') display.print(paint('red', `${project}: ${step} failed`, stream), stream);
  else if (status === 'skipped' && step === 'compile') display.print(paint('yellow', `${project}: skipped`));
  else if (summary) display.print(`${project}: ${summary}`);
  for (const message of messages) display.print(message, stream);
}

function lastLine({ success, projects, results }: SetupResult): string {
  const failed = new Set(results.filter(({ status }) => status === 'failure').map(({ project }) => project));
  if (!success) return paint('red', `setup failed in ${[...failed].join(', ')}`, process.stderr);
  if (projects.length === 0) return 'no collections to set up';
  const idle = results.every(({ summary }) => summary === undefined);
  return paint(
    'green',
    `${count(projects.length, 'collection')} ${idle ? 'up to date' : 'set up'} (${process.uptime().toFixed(1)} s)`,
  );
}
