// Running an installer as a cached action. Its result is what it printed, and its outputs are what it wrote.
import { rmSync } from 'node:fs';
import {
  Action,
  type Change,
  changesSince,
  checkoutOf,
  compareWritten,
  declaredBy,
  describeMiss,
  forThisRun,
  importKey,
  type Input,
  inputsOf,
  type Outcome,
  runStep,
  type Trace,
} from '@plt/action-cache';
import { closure, type Project, spellings } from '@plt/collection-graph';
import { printed, type Message } from '@plt/event-stream';
import type { Observation } from '@plt/racket-bridge';
import { follow } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { Freshness } from '../compile/freshness.ts';
import type { InstallerField } from '../run.ts';
import { callInstaller, type Installer } from './call.ts';
import { InstallState, signaturesIn } from './install-state.ts';

export function hasInstaller({ infos }: Project, ...fields: InstallerField[]): boolean {
  return infos.some(({ info }) => fields.some((field) => info.fields.includes(field)));
}

export interface InstallRun {
  /** Stands for the compiled code that the installers can use. */
  bytecode: string;
  /** Called before any of the user's code runs. */
  beforeRunning: () => Promise<void>;
  /** Receives what the installers print. */
  messages: Message[];
}

/** `reused`: its outputs came from the store. Undefined if its last run here still stands. */
export type Installed = 'ran' | 'reused' | undefined;

/** Runs one kind of installer, in the collection and its sub-collections. */
export async function runInstallers(
  session: Session,
  project: Project,
  field: InstallerField,
  run: InstallRun,
): Promise<Installed> {
  const done: Installed[] = [];
  for (const installer of installersOf(session, project, field))
    done.push(await install(session, project, installer, run));
  return done.includes('ran') ? 'ran' : done.find(Boolean);
}

/** Each is looked for only when it is asked for, since an earlier one may write its module. */
export function* installersOf(
  session: Session,
  project: Project,
  field: InstallerField,
): Generator<Installer> {
  for (const { info, directory } of project.infos) {
    const path = info.string(field);
    if (path === undefined) continue;
    const named = follow(session.root, directory, path);
    const module = spellings(named).find((file) => session.workspace.tree.has(file));
    if (!module) throw info.error(field, `\`${field}\` names ${named}, which does not exist`);
    yield { name: field.replace('-collection', 'er'), module, directory };
  }
}

const idOf = ({ name, directory }: Installer): string => `${name} ${directory}`;

/** An installer's last run in this checkout, and the first change that keeps it from standing. */
export function lastRunOf(
  { runs }: InstallState,
  project: Project,
  installer: Installer,
  { key, current }: Action<string>,
): { standing?: Trace; change?: Change } {
  const last = runs[idOf(installer)];
  if (last?.key !== key) return {};
  const [change] = changesSince(current, last.trace, declaredBy(project, installer.directory).inputs);
  return change ? { change: last.trace.uncacheable ? undefined : change } : { standing: last.trace };
}

async function install(
  session: Session,
  project: Project,
  installer: Installer,
  run: InstallRun,
): Promise<Installed> {
  const { events } = session;
  const id = idOf(installer);
  const state = new InstallState(session, project);
  const action = await installerAction(session, project, installer, run.bytecode);
  const { standing, change } = lastRunOf(state, project, installer, action);
  const verification = session.verification?.isNew(`${id} ${action.key}`) ? session.verification : undefined;
  if (standing && !verification) return undefined;

  Reflect.deleteProperty(state.runs, id);
  state.save();
  const { hashes } = await session.register();
  await removeGeneratedModules(session, project, state, id);
  const before = signaturesIn(hashes, project.package.root);
  const changed = (): string[] =>
    [...signaturesIn(hashes, project.package.root)].flatMap(([file, now]) =>
      before.get(file) === now ? [] : file,
    );
  let why: string | undefined;
  let runs = 0;
  const call = async (): Promise<Outcome<string>> => {
    if (runs++ === 0) events.emit({ type: 'started', kind: 'installer', file: installer.module, why });
    else for (const file of changed()) if (!before.has(file)) rmSync(hashes.absolute(file), { force: true });
    await run.beforeRunning();
    const freshness = new Freshness(await session.register(), { repairs: false });
    const { observation, output } = await callInstaller(session, installer);
    run.messages.push(...printed(output));
    // Where it cannot be fully observed, the package at least shows what it has written.
    const written = observation.effects.length > 0 ? changed().map((file) => hashes.absolute(file)) : [];
    return {
      observation: { ...observation, written: [...new Set([...observation.written, ...written])] },
      inputs: sourcesBehind(freshness, observation),
      result: output.replaceAll(`${session.root}/`, '').replaceAll(session.root, '.'),
    };
  };
  try {
    const { made, result, trace } = await runStep(
      {
        kind: 'installer',
        name: installer.module,
        action,
        inPlace: standing && !standing.uncacheable ? { result: '', files: {}, trace: standing } : undefined,
        explain: events.explains.installer ? (miss) => (why = describeMiss(change ?? miss)) : undefined,
        run: call,
        compare: (stored) => compareWritten(action, stored),
      },
      verification,
    );
    if (!made) run.messages.push(...printed(result));
    state.runs[id] = { key: action.key, trace: forThisRun(action.current, trace) };
    return made ? 'ran' : 'reused';
  } finally {
    for (const file of changed())
      if (!before.has(file) || state.products[file])
        state.products[file] = {
          hash: hashes.of(file),
          createdBy: before.has(file) ? state.products[file]?.createdBy : id,
        };
    for (const file of Object.keys(state.products))
      if (!hashes.stat(file)) Reflect.deleteProperty(state.products, file);
    state.save();
    await session.reload();
  }
}

/** An installer may run before its collection has bytecode, so a workspace module counts by its source. */
export async function installerAction(
  session: Session,
  project: Project,
  { name, module, directory }: Installer,
  bytecode: string,
): Promise<Action<string>> {
  const inputs = await session.register();
  return new Action(checkoutOf(inputs), session.store, {
    name: ['installer', name, directory, project.package.name],
    module,
    key: { 'the bytecode that it can use': bytecode },
    env: session.env,
    modules: {
      stampOf(key) {
        const file = inputs.moduleOf(key);
        return file === undefined ? inputs.installedStamp(key) : { hash: inputs.hashNow(file) };
      },
      importsOf: () => [],
    },
    declared: declaredBy(project, directory),
    isPartOfSetup: true,
    needsAllWrites: true,
  });
}

/** What the bytecode that it has loaded was made from. */
function sourcesBehind(freshness: Freshness, { modules }: Observation): Input[] {
  const { inputs, records } = freshness;
  const loaded = modules.flatMap((module) => inputs.moduleOf(importKey(inputs.workspace.root, module)) ?? []);
  return [...closure(loaded, (file) => freshness.importsOf(file))].flatMap((file) => {
    const { imports = {}, trace } = records.get(file) ?? {};
    return [
      ...Object.keys(imports).map((subject): Input => ({ kind: 'module', subject })),
      ...inputsOf(trace?.inputs),
    ];
  });
}

/** A module that is no longer generated must not linger. One that the user has edited since is left alone. */
async function removeGeneratedModules(
  session: Session,
  { name }: Project,
  state: InstallState,
  id: string,
): Promise<void> {
  const { workspace } = session;
  const generated = (workspace.project(name)?.sources ?? []).filter((file) => {
    const { createdBy, hash } = state.products[file] ?? {};
    // An older build has noted the info field.
    const isOwn = createdBy === id || id.startsWith(`${createdBy?.replace('-collection', 'er')} `);
    return isOwn && hash === workspace.tree.hash(file);
  });
  for (const file of generated) rmSync(`${workspace.root}/${file}`, { force: true });
  if (generated.length > 0) await session.reload();
}
