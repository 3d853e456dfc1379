// Running an installer as a cached action. Its result is what it printed, and its outputs are what it wrote.
import { rmSync } from 'node:fs';
import {
  Action,
  declaredBy,
  describeMiss,
  differingPart,
  forThisRun,
  importKey,
  type Input,
  inputsOf,
  changesSince,
  type Parts,
  type Trace,
  checkoutOf,
  writtenBy,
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
  beneath: string;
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
  for (const { info, directory } of project.infos) {
    const path = info.string(field);
    if (path === undefined) continue;
    const named = follow(session.root, directory, path);
    const module = spellings(named).find((file) => session.workspace.tree.has(file));
    if (!module) throw info.error(field, `\`${field}\` names ${named}, which does not exist`);
    done.push(
      await install(session, project, { name: field.replace('-collection', 'er'), module, directory }, run),
    );
  }
  return done.includes('ran') ? 'ran' : done.find(Boolean);
}

async function install(
  session: Session,
  project: Project,
  installer: Installer,
  run: InstallRun,
): Promise<Installed> {
  const { verification } = session;
  const id = `${installer.name} ${installer.directory}`;
  const state = new InstallState(session, project);
  const action = await installerAction(session, project, installer, run.beneath);
  const last = state.runs[id];
  const [change] =
    last?.key === action.key
      ? changesSince(action.current, last.trace, declaredBy(project, installer.directory).inputs)
      : [];
  const stands = last?.key === action.key && !change;
  const verifies = verification?.isNew(`${id} ${action.key}`);
  if (stands && !verifies) return undefined;

  Reflect.deleteProperty(state.runs, id);
  state.save();
  const { hashes } = await session.register();
  await removeGeneratedModules(session, project, state, id);
  const before = signaturesIn(hashes, project.package.root);
  const changed = (): string[] =>
    [...signaturesIn(hashes, project.package.root)].flatMap(([file, now]) =>
      before.get(file) === now ? [] : file,
    );
  const call = async (): Promise<Trace> => {
    await run.beforeRunning();
    const freshness = new Freshness(await session.register(), { repairs: false });
    const { observation, output } = await callInstaller(session, installer);
    run.messages.push(...printed(output));
    // Where it cannot be fully observed, the package at least shows what it has written.
    const written = observation.effects.length > 0 ? changed().map((file) => hashes.absolute(file)) : [];
    return finish({
      observation: { ...observation, written: [...new Set([...observation.written, ...written])] },
      inputs: sourcesBehind(freshness, observation),
      result: output.replaceAll(`${session.root}/`, '').replaceAll(session.root, '.'),
    });
  };
  const finish = action.start();
  try {
    const found = await action.find();
    if (found && !verifies && action.restore(found)) {
      run.messages.push(...printed(found.result));
      state.runs[id] = { key: action.key, trace: found.trace };
      return 'reused';
    }
    const expected = stands && !last.trace.uncacheable ? last.trace : found?.trace;
    let why: string | undefined;
    if (session.events.explains.installer && !expected) {
      const miss = (!last?.trace.uncacheable && change) || (await action.explain());
      why = describeMiss(miss);
    }
    session.events.emit({ type: 'started', kind: 'installer', file: installer.module, why });
    let trace = await call();
    if (verifies && expected) {
      const stored = writtenBy(action.current, expected);
      // One that finds its work done writes nothing, so the files are compared as they are afterwards.
      const now = (): Parts => Object.fromEntries(Object.keys(stored).map((path) => [path, hashes.of(path)]));
      const again = async (): Promise<Parts> => {
        for (const file of changed()) if (!before.has(file)) rmSync(hashes.absolute(file), { force: true });
        trace = await call();
        return now();
      };
      const part = await differingPart(stored, now(), again, 1);
      verification?.note('installer', installer.module, part && `${part} differs`);
      if (part !== undefined) await action.reject();
    }
    state.runs[id] = { key: action.key, trace: forThisRun(action.current, trace) };
    return 'ran';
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
async function installerAction(
  session: Session,
  project: Project,
  { name, module, directory }: Installer,
  beneath: string,
): Promise<Action<string>> {
  const inputs = await session.register();
  return new Action(checkoutOf(inputs), session.store, {
    name: ['installer', name, directory, project.package.name],
    module,
    key: { 'the bytecode that it can use': beneath },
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
