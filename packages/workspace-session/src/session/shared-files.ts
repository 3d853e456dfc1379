import { rmSync } from 'node:fs';
import { posix } from 'node:path';
import { readJsonIfSound, shapes, writeIfChanged, writeSymbolicLink } from '@plt/atomic-file';
import { matchesPlatform } from '@plt/catalog-client';
import { collecting, type Project, type Workspace } from '@plt/collection-graph';
import { isLinkedFile, type Installation, type Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { below, follow, namesIn, statIfPresent } from '@plt/workspace-files';

/** The `move-` fields copy too: a build never deletes a source. */
const KINDS = [
  { field: 'shared-files', folder: (): string => 'share' },
  { field: 'foreign-libs', folder: (): string => 'lib' },
  { field: 'man-pages', folder: (name: string): string => `man/man${posix.extname(name).slice(1)}` },
];
const RECEIPT = 'copied.json';

/** Each file that a project's info files offer to programs, and its place in the add-on folder. */
export function sharedFilesOf(
  { tree }: Workspace,
  project: Project,
  toolchain: Toolchain,
): Map<string, string> {
  const places = new Map<string, string>();
  for (const { info, directory } of project.infos) {
    for (const { field: kind, folder } of KINDS) {
      for (const field of [`copy-${kind}`, `move-${kind}`].filter((name) => info.fields.includes(name))) {
        collecting(project.errors, () => {
          for (const name of matchesPlatform(info.get('install-platform'), toolchain.platform)
            ? (info.strings(field) ?? [])
            : []) {
            const source = follow(tree.root, directory, name);
            const place = `${folder(name)}/${posix.basename(source)}`;
            if (tree.has(source)) places.set(place, source);
            else if (tree.hasFolder(source))
              for (const file of tree.walk(source)) places.set(`${place}/${below(source, file)}`, file);
            else if (!info.fields.includes('pre-install-collection')) {
              throw info.error(field, `\`${field}\` names ${source}, which does not exist`);
            }
          }
        });
      }
    }
  }
  return places;
}

/** Brings the add-on folder's copies up to date, and links the user's own beside them. Says whether any changed. */
export function copySharedFiles(
  workspace: Workspace,
  { toolchain, scopes }: Installation,
  addon: string,
): boolean {
  const copies = new Map(
    workspace.projects.flatMap((project) => [...sharedFilesOf(workspace, project, toolchain)]),
  );
  const taken = new Set([...copies.keys()].map((place) => place.split('/').slice(0, 2).join('/')));
  const users = new Map(
    scopes.toReversed().flatMap((scope) =>
      ['share', 'lib']
        .flatMap((folder) => namesIn(join(scope, folder)).map((name) => `${folder}/${name}`))
        .filter(
          (place) => !taken.has(place) && !/\/(info-cache|shares|libs|launchers|mans)\.rktd$/.test(place),
        )
        .filter((place) => !isLinkedFile(join(scope, place)))
        .map((place) => [place, join(scope, place)]),
    ),
  );
  const places = [...copies.keys(), ...users.keys()];

  const earlier = (readJsonIfSound(join(addon, RECEIPT), shapes.list(shapes.text)) ?? []) as string[];
  const gone = earlier.filter((place) => !places.includes(place));
  for (const place of gone) rmSync(join(addon, place), { force: true });
  writeIfChanged(join(addon, RECEIPT), JSON.stringify(places));
  const written = [...copies].map(([place, source]) =>
    writeIfChanged(
      join(addon, place),
      workspace.tree.read(source),
      statIfPresent(join(workspace.root, source))?.mode,
    ),
  );
  for (const [place, source] of users) writeSymbolicLink(source, join(addon, place));
  return gone.length > 0 || written.includes(true);
}
