// A project with its files, before its edges are known.
import type { Archive, Folder, Project } from '../workspace.ts';
import type { FolderSearch } from './find-folders.ts';
import { folderContents } from './folder-contents.ts';
import { moduleSuffixes, suffixOf } from './module-files.ts';

/** Any package can register a suffix for all, so the folders are gone through again if one has. */
export async function withRegisteredSuffixes(
  installedSuffixes: () => Promise<string[]>,
  projectsFor: (suffixes: ReadonlySet<string>) => Project[],
): Promise<Project[]> {
  const projects = projectsFor(new Set());
  const infos = projects.flatMap((project) => project.infos).filter(({ omitted }) => !omitted);
  const suffixes = new Set(infos.flatMap(({ info }) => moduleSuffixes(info)));
  const isUnknown = (file: string): boolean => !['', 'scrbl', ...suffixes].includes(suffixOf(file));
  if (projects.some(({ otherModules, locked }) => !locked && otherModules.some(isUnknown)))
    for (const suffix of await installedSuffixes()) suffixes.add(suffix);
  return suffixes.size > 0 ? projectsFor(suffixes) : projects;
}

export function newProject(
  search: FolderSearch,
  folder: Folder,
  name: string,
  archives: Archive[],
  suffixes: ReadonlySet<string>,
): Project {
  const contents = folderContents(search, folder, suffixes);
  return {
    ...folder,
    ...contents,
    linked: contents.files.filter((file) => search.tree.isLinked(file)),
    name,
    archives: archives.filter(
      (archive) => archive === folder.archive || archive.setupCollections.includes(folder.collection ?? ''),
    ),
    reached: [],
    inputs: [],
    declaredInputs: [],
    declaredEnv: [],
    declarations: [],
    env: [],
    absent: [],
    external: [],
    opaque: false,
    dependencies: [],
    compileDependencies: [],
  };
}
