import { LOCK_FILE as PACKAGES_LOCK_FILE } from '@plt/catalog-client';
import { child, isProse, ownFiles, type Project } from '@plt/collection-graph';
import { LOCK_FILE } from '@plt/planet-client';
import {
  describeInput,
  inputsOf,
  isAboutPath,
  nameOf,
  pathOf,
  worldOf,
  type Input,
} from '../action/index.ts';
import { unitsFor } from '../session/select.ts';
import type { Session } from '../session/session.ts';
import { RecordStore } from '../steps/compile/records.ts';
import { InstallState } from '../steps/installers/install-state.ts';
import { hasInstaller } from '../steps/installers/installers.ts';

/** The hashes of the files that bear on setting some projects up. Two that are equal call for no build. */
export type Snapshot = Map<string, string>;

/** With `everything`, data files count too, since the user's command may read them. */
export async function takeSnapshot(
  session: Session,
  chosen: Project[],
  everything: boolean,
): Promise<Snapshot> {
  const { workspace } = session;
  const inputs = await session.register();
  const records = new RecordStore(workspace);
  const observed = new Map<string, Input>();
  const files = unitsFor(
    workspace,
    chosen.map(({ name }) => name),
  )
    .flatMap(({ projects }) => projects)
    .filter(({ kind, locked }) => kind !== 'planet' && !locked)
    .flatMap((project) => {
      if (project.archive) return project.archive.file;
      const installs = hasInstaller(
        project,
        'pre-install-collection',
        'install-collection',
        'post-install-collection',
      );
      const state = installs ? new InstallState(session, project) : undefined;
      const traces = [
        ...records.filesOf(project).flatMap((file) => records.get(file)?.trace ?? []),
        ...Object.values(state?.runs ?? {}).map(({ trace }) => trace),
      ];
      const products = new Set([
        ...(state?.created ?? []),
        ...traces.flatMap(({ outputs = {} }) => Object.keys(outputs)),
      ]);
      const shared = project.infos.some(({ info }) =>
        info.fields.some((field) => /^(copy|move)-/.test(field)),
      );
      const data = everything || installs || shared ? ownFiles(project).filter((file) => !isProse(file)) : [];
      for (const input of traces.flatMap((trace) => inputsOf(trace.inputs)))
        if (!products.has(pathOf(input) ?? '')) observed.set(nameOf(input), input);
      return [...project.sources, ...project.reached, ...project.inputs, ...data].filter(
        (file) => !products.has(file),
      );
    });
  const declarations = session.catalog.lock
    ? workspace.packages.map(({ root }) => child(root, 'info.rkt'))
    : [];
  const all = [
    'nx.json',
    LOCK_FILE,
    PACKAGES_LOCK_FILE,
    ...declarations,
    ...workspace.archives.map(({ file }) => file),
    ...files,
  ];
  const snapshot = new Map(all.map((file) => [file, inputs.hash(file)]));
  const { disk } = worldOf(inputs);
  for (const input of observed.values()) {
    const path = pathOf(input);
    if (path === undefined || !isAboutPath(input)) continue;
    const value = (kind: typeof input.kind): string => disk.valueOf(kind, path);
    // A folder has no hash of its own, so its list of names stands for it.
    if (input.kind === 'list') snapshot.set(`${path}/`, value('list'));
    else if (input.kind === 'mode' || input.kind === 'time')
      snapshot.set(describeInput(input), value(input.kind));
    else snapshot.set(path, value('kind') === 'folder' ? 'folder' : value('file'));
  }
  return snapshot;
}

export function differences(before: Snapshot, after: Snapshot): string[] {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((file) => (before.get(file) ?? '') !== (after.get(file) ?? '')).sort();
}
