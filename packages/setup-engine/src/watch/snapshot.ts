import { LOCK_FILE as PACKAGES_LOCK_FILE } from '@plt/catalog-client';
import { child, isProse, ownFiles, type Project } from '@plt/collection-graph';
import { LOCK_FILE } from '@plt/planet-client';
import { pathOfInput } from '../session/observed.ts';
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
  const observed = new Set<string>();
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
      const products = new Set(installs ? new InstallState(session, project).created : []);
      const shared = project.infos.some(({ info }) =>
        info.fields.some((field) => /^(copy|move)-/.test(field)),
      );
      const data = everything || installs || shared ? ownFiles(project).filter((file) => !isProse(file)) : [];
      const read = records.filesOf(project).flatMap((file) => Object.keys(records.get(file)?.inputs ?? {}));
      for (const name of read) if (!products.has(pathOfInput(name) ?? '')) observed.add(name);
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
  for (const name of observed) {
    const path = pathOfInput(name);
    if (path === undefined) continue;
    // A folder has no hash of its own, so its list of names stands for it.
    const kind = inputs.valueOf(`kind:${path}`);
    if (name.startsWith('list:')) snapshot.set(`${path}/`, inputs.valueOf(name));
    else snapshot.set(path, kind === 'folder' ? kind : inputs.hashNow(path));
  }
  return snapshot;
}

export function differences(before: Snapshot, after: Snapshot): string[] {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((file) => (before.get(file) ?? '') !== (after.get(file) ?? '')).sort();
}
