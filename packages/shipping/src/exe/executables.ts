// Makes a standalone folder for each program, or brings it back from the store.
import { existsSync, rmSync } from 'node:fs';
import {
  Action,
  checkoutOf,
  declaredBy,
  describeMiss,
  describeUncacheable,
  importKey,
  type Miss,
  type Modules,
  type Outcome,
  runStep,
  whyRun,
} from '@plt/action-cache';
import {
  OMITTED_FOLDER,
  planLaunchers,
  readyToRun,
  RewrittenModules,
  type Runnable,
} from '@plt/collection-setup';
import { failure, notice, statusOf, warning, type Message, type ProgramEvent } from '@plt/event-stream';
import type { Environment } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { describeError, UserError } from '@plt/user-error';
import { namesIn } from '@plt/workspace-files';
import { LIBRARY, type Options, type Session, sharedFilesOf } from '@plt/workspace-session';
import { assemble } from './assemble.ts';
import { placeFolder, type Folder } from './folder.ts';
import { lackedModules } from './lacked-modules.ts';
import { LANGUAGES_FIELD, MODULES_FIELD, planProgram, type Program } from './program.ts';
import { isExecutable, outlineOf } from './runtime-files.ts';

export interface ExeOptions {
  /** Default: the session's. */
  environmentOf?(program: Program): Environment;
}

/** What the store keeps beside the files. `modules` are the keys of all that are embedded. */
type Stored = Omit<Folder, 'files'> & { modules: string[] };

/** Each takes hundreds of megabytes. */
const MOST_AT_ONCE = 4;
/** Racket finds `lib` and `share` only if `collects` exists, and many ways of copying drop an empty folder. */
const MARKER = 'collects/made-by-nx-plugin-plt';

export const exeFolder = ({ outputs }: Options, launcher: string): string => `${outputs.exe}/${launcher}`;

/** Their projects must have been set up. A program that fails keeps the folder that it had. */
export async function makeExecutables(
  session: Session,
  programs: Program[],
  options: ExeOptions = {},
): Promise<ProgramEvent[]> {
  const { workspace } = session;
  const modules = programs.flatMap(librariesOf).flatMap((path) => workspace.findLibrary(path) ?? []);
  const projects = [...new Set(programs.flatMap((program) => program.projects))];
  const runnable = await readyToRun(session, projects, { modules });
  const rewritten = new RewrittenModules(runnable);
  removeStaleFolders(session);
  const { scheduler } = session;
  const pool = { name: 'exe', limit: session.options.workers ?? Math.min(scheduler.limit, MOST_AT_ONCE) };
  const makeOne = async (program: Program): Promise<ProgramEvent> => {
    const { name } = program.launcher;
    const messages = await make(session, runnable, rewritten, program, options).catch((error: unknown) => [
      failure(`cannot make ${exeFolder(session.options, name)}\n${describeError(error)}`),
    ]);
    const result: ProgramEvent = { type: 'program', name, status: statusOf(messages), messages };
    session.events.emit(result);
    return result;
  };
  return Promise.all(programs.map((program) => scheduler.run({ rank: 0, pool }, () => makeOne(program))));
}

async function make(
  session: Session,
  runnable: Runnable,
  rewritten: RewrittenModules,
  program: Program,
  options: ExeOptions,
): Promise<Message[]> {
  const { root } = session;
  const { launcher } = program;
  const { inputs } = runnable;
  checkModules(runnable, program);
  const action = programAction(session, runnable, program, options.environmentOf?.(program) ?? session.env);
  const place = exeFolder(session.options, launcher.name);
  const run = async (): Promise<Outcome<Stored>> => {
    const compiledRoots = [...inputs.installation.toolchain.compiledRoots, join(root, OMITTED_FOLDER)];
    const { folder, observation, modules, runtimePaths } = await assemble(
      { session, current: action.current, compiledRoots },
      program,
    );
    const { files, ...outline } = folder;
    const result = { ...outline, modules: modules.map((module) => importKey(root, module)) };
    // Embedding is slow, and a module that is edited meanwhile is no longer what its stamp is for.
    const [edited] = rewritten.usedBy({ file: launcher.location.file }, result.modules);
    return {
      uncacheable:
        edited === undefined ? undefined : { kind: 'changed', input: { kind: 'file', subject: edited } },
      observation,
      result,
      files,
      inputs: runtimePaths.map((subject) => ({ kind: 'answer', subject })),
    };
  };
  let cause = '';
  const explain = session.events.explains.program
    ? (miss: Miss) => (cause = `: ${describeCause(miss)}`)
    : undefined;
  const { made, result, files, trace } = await runStep(
    { kind: 'executable', name: place, action, explain, run },
    session.verification,
  );
  const unstored = trace.uncacheable
    ? `\n  it is not stored, because it ${describeUncacheable(trace.uncacheable)}`
    : '';
  const summary = made ? `made ${place}${cause}${unstored}` : `reused ${place}`;
  const whole = withSharedFiles(runnable, program, { ...result, files });
  await session.exclusively(async () => placeFolder(join(root, place), whole));
  const lacked = lackedModules(session, runnable, program, { place, embedded: result.modules });
  return [notice(summary), ...lacked.map((text) => warning(text))];
}

function programAction(
  session: Session,
  runnable: Modules & Pick<Runnable, 'inputs'>,
  { launcher, project, start, named, languages }: Program,
  env: Environment,
): Action<Stored> {
  return new Action(checkoutOf(runnable.inputs), session.store, {
    name: ['exe', launcher.name],
    key: {
      'the launcher': [launcher.gui, start.flags],
      [`\`${MODULES_FIELD}\``]: named
        .map(({ path, submodule }) => JSON.stringify([path, ...submodule]))
        .sort(),
      [`\`${LANGUAGES_FIELD}\``]: languages.map(({ text }) => text).sort(),
    },
    env,
    modules: runnable,
    declared: declaredBy(project),
    ignoresLocale: true,
    answer: async (path) => outlineOf(session, path),
  });
}

/** For each program that starts with this module: its folder, and why that would be made again. It makes none. */
export async function explainPrograms(
  session: Session,
  runnable: Modules & Pick<Runnable, 'inputs'>,
  file: string,
): Promise<{ folder: string; why?: string }[]> {
  const { workspace, options, env } = session;
  const programs = [...planLaunchers(workspace)]
    .flatMap(([project, { launchers }]) => launchers.map((each) => planProgram(workspace, project, each)))
    .filter(({ start }) => start.libraries.some((path) => workspace.findLibrary(path) === file));
  return Promise.all(
    programs.map(async (program) => {
      const miss = await whyRun(programAction(session, runnable, program, env));
      return { folder: exeFolder(options, program.launcher.name), why: miss && describeCause(miss) };
    }),
  );
}

/** The only question that this step answers is what a run-time path ships. */
function describeCause(miss: Miss): string {
  const isOutline = miss.kind === 'input' && miss.input.kind === 'answer';
  return isOutline ? `the list of files in ${miss.input.subject} has changed` : describeMiss(miss);
}

function librariesOf({ start, named, languages }: Program): string[] {
  return [
    ...start.libraries,
    ...named.map(({ path }) => path),
    ...languages.flatMap(({ readers }) => readers),
  ];
}

function checkModules({ inputs, failures }: Runnable, program: Program): void {
  const { launcher, start, named, errors } = program;
  const isMissing = (path: string): boolean => inputs.resolve(LIBRARY + path) === undefined;
  const faults = [
    ...errors,
    ...start.libraries
      .filter(isMissing)
      .map((path) => new UserError(`there is no module ${path} for \`${launcher.name}\` to run`, launcher)),
    ...named
      .filter(({ path }) => isMissing(path))
      .map(({ path, info }) =>
        info.error(MODULES_FIELD, `\`${MODULES_FIELD}\` names ${path}, which does not exist`),
      ),
  ].map(({ message }) => message);
  faults.push(
    ...librariesOf(program).flatMap((path) => failures.get(inputs.moduleOf(LIBRARY + path) ?? '') ?? []),
  );
  if (faults.length > 0) throw new UserError([...new Set(faults)].join('\n'));
}

/** Foreign libraries and shared files are added afresh, so that a change to one embeds nothing again. */
function withSharedFiles({ inputs }: Runnable, { projects }: Program, folder: Folder): Folder {
  const { workspace, installation } = inputs;
  const shared = [
    ...new Map(projects.flatMap((project) => [...sharedFilesOf(workspace, project, installation.toolchain)])),
  ].filter(([place]) => !place.startsWith('man/'));
  return {
    files: {
      ...Object.fromEntries(
        shared.map(([place, source]) => [place, Buffer.from(workspace.tree.read(source))]),
      ),
      ...folder.files,
      [MARKER]: Buffer.from('The program needs this folder to find its libraries.\n'),
    },
    executables: [
      ...folder.executables,
      ...shared.flatMap(([place, source]) => (isExecutable(workspace.root, source) ? place : [])),
    ],
    emptyFolders: folder.emptyFolders,
  };
}

/** Only ours. While an info file or an archive is broken, it is not known which launchers it asks for. */
function removeStaleFolders({ root, options, workspace }: Session): void {
  const plans = [...planLaunchers(workspace).values()];
  if ([...workspace.projects, ...plans].some(({ errors }) => errors.length > 0)) return;
  if (workspace.archives.some(({ error }) => error)) return;
  const wanted = new Set(plans.flatMap(({ launchers }) => launchers.map(({ name }) => name)));
  for (const name of namesIn(join(root, options.outputs.exe))) {
    const folder = join(root, exeFolder(options, name));
    if (!wanted.has(name) && !name.endsWith('.tmp') && existsSync(join(folder, MARKER)))
      rmSync(folder, { recursive: true, force: true });
  }
}
