import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import type { Events } from '@plt/event-stream';
import { setupWith, type SetupOptions } from '@plt/setup-engine';
import { describeError, UserError } from '@plt/user-error';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';
import { paint } from '../terminal.ts';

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
  json?: boolean;
}

export async function runSetup(words: string[], flags: SetupFlags): Promise<void> {
  const verbose = flags.verbose || flags.makeVerbose || flags.compileVerbose;
  const explains = { module: verbose, installer: verbose };
  await showing(
    { results: 'headings', stderr: 'failures', guarded: true, json: flags.json, verbose, explains },
    (events) => setUp(events, words, flags),
  ).catch((error: unknown) => console.error(paint('red', describeError(error), process.stderr)));
  if (!process.exitCode || !flags.pause) return;
  console.error('Press Enter to continue...');
  await Promise.race([once(process.stdin, 'data'), once(process.stdin, 'end')]);
  process.stdin.destroy();
}

async function setUp(events: Events, words: string[], flags: SetupFlags): Promise<void> {
  if (!flags.infoDomain)
    events.notice(
      '-d has no effect: the info-domain is part of making the workspace visible, and is always written',
    );
  if (!flags.foreignLibs)
    events.notice(
      '-F has no effect: foreign libraries are part of making the workspace visible, and are always copied',
    );
  const options = optionsFrom(words, await archivesAmong(words), flags);
  const { success, projects, results } = await setupWith(events, options);
  if (!success) process.exitCode = 1;
  else if (flags.clean) return;
  const failed = [
    ...new Set(results.flatMap(({ project, status }) => (status === 'failure' ? project : []))),
  ];
  const idle = results.every(({ summary }) => summary === undefined);
  events.emit({ type: 'setup', success, projects, failed, idle, milliseconds: performance.now() });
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
