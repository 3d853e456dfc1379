import {
  describeInput,
  type FilesUsed,
  type Input,
  inputsOf,
  isAboutPath,
  nameOf,
  pathOf,
  Places,
  checkoutOf,
} from '@plt/action-cache';
import { LOCK_FILE as PACKAGES_LOCK_FILE } from '@plt/catalog-client';
import { isProse, ownFiles, type Project } from '@plt/collection-graph';
import { hasInstaller, InstallState, RecordStore } from '@plt/collection-setup';
import { LOCK_FILE } from '@plt/planet-client';
import { child } from '@plt/workspace-files';
import { type Session, SETTINGS_FILE, unitsFor } from '@plt/workspace-session';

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
    SETTINGS_FILE,
    LOCK_FILE,
    PACKAGES_LOCK_FILE,
    ...declarations,
    ...workspace.archives.map(({ file }) => file),
    ...files,
  ];
  const snapshot = new Map(all.map((file) => [file, inputs.hash(file)]));
  const { disk } = checkoutOf(inputs);
  const places = Places.of(checkoutOf(inputs), session.env);
  for (const input of observed.values()) {
    const path = pathOf(input, places);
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

/** The same reads, with the values that they would have now. */
export async function asNow(session: Session, reads: FilesUsed['reads']): Promise<FilesUsed['reads']> {
  if (reads.length === 0) return [];
  const { disk } = checkoutOf(await session.register());
  return reads.map((read) => ({ ...read, value: disk.valueOf(read.kind, read.path) }));
}

/** Where a path was read in several ways, its content stands for it. */
export function snapshotOf(reads: FilesUsed['reads']): Snapshot {
  const last = ({ kind }: (typeof reads)[number]): number => Number(kind === 'file');
  return new Map(
    reads
      .toSorted((a, b) => last(a) - last(b))
      .map(({ kind, path, value }) => [kind === 'list' ? `${path}/` : path, value]),
  );
}

export function summariseChanges(changed: string[]): string {
  if (changed.length === 0) return 'tried again';
  return changed.length > 3
    ? `${changed.slice(0, 2).join(', ')} and ${changed.length - 2} more files changed`
    : `${changed.join(', ')} changed`;
}

export function differences(before: Snapshot, after: Snapshot): string[] {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((file) => (before.get(file) ?? '') !== (after.get(file) ?? '')).sort();
}
