// Which modules `raco setup --no-docs` compiles. An info file's omissions reach into its sub-collections.
import { posix } from 'node:path';
import { isAlien } from '@plt/archive-format/rules';
import { compileRegexp, type Info } from '@plt/info-reader';
import { itemsOf, symbolName, textOf } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { below, child, follow, isMisnamed } from '@plt/workspace-files';
import type { Folder, Project } from '../workspace.ts';
import { UNPACKED_MARKER } from './archives.ts';
import { isForeign, type FolderSearch } from './find-folders.ts';
import { collecting } from './info-files.ts';
import { isModuleFile, otherModules, startsAsModule, suffixOf } from './module-files.ts';

export type Contents = Pick<
  Project,
  'infos' | 'files' | 'sources' | 'directories' | 'modules' | 'otherModules' | 'foreign' | 'warnings'
>;

type Omission = (path: string) => boolean;

/** `omitted` hides a folder from every step; a `scribblings` folder is only left uncompiled. */
type Standing = 'compiled' | 'uncompiled' | 'omitted';

interface Place {
  collection: string[];
  inherited: Omission[];
  given: Standing;
}

/** `suffixes` are those that packages register with `module-suffixes`. */
export function folderContents(
  search: FolderSearch,
  folder: Folder,
  suffixes: ReadonlySet<string>,
): Contents {
  const { tree, infoIn } = search;
  const contents: Omit<Contents, 'otherModules'> = {
    infos: [],
    files: [],
    sources: [],
    directories: [],
    modules: [],
    foreign: [],
    warnings: [],
  };
  const others: string[] = [];
  const top: Place = {
    collection: folder.collection ? [folder.collection] : [],
    inherited: [],
    given: 'compiled',
  };
  tree.descend(folder.root, top, (directory, { collection, inherited, given }) => {
    const { files, folders } = tree.list(directory);
    const info = given === 'omitted' ? undefined : infoIn(directory, folder.errors);
    const own = (info && collecting(folder.errors, () => omissionsIn(info, directory))) ?? [];
    const standing = own === 'all' ? 'omitted' : given;
    const omissions = own === 'all' ? [] : [...inherited, ...own];
    const isOmitted = (name: string): boolean =>
      /^(\.|doc$|CVS$)/.test(name) || omissions.some((omits) => omits(child(directory, name)));

    const fault = tree.faultIn(directory);
    if (fault) {
      (directory === folder.root ? folder.errors : contents.warnings).push(unreadable(directory, fault));
      return [];
    }
    contents.directories.push(directory);
    if (info) contents.infos.push({ collection, directory, info, omitted: own === 'all' });
    for (const name of files) {
      if (isEditorFile(name) || name === UNPACKED_MARKER) continue;
      const file = child(directory, name);
      if (isMisnamed(name) && !tree.hash(file)) {
        const isCompiled = standing === 'compiled' && !isOmitted(name);
        if (isModuleFile(name)) (isCompiled ? folder.errors : contents.warnings).push(misnamed(file));
        continue;
      }
      contents.files.push(file);
      if (!isModuleFile(name) && !suffixes.has(suffixOf(name))) {
        others.push(file);
        continue;
      }
      contents.sources.push(file);
      // Racket takes `a.ss` to mean `a.rkt` where both are there.
      const isHidden = name.endsWith('.ss') && files.has(`${name.slice(0, -3)}.rkt`);
      if (standing !== 'compiled' || isHidden || isOmitted(name)) continue;
      // A plain folder has no info file in which to omit what is meant for `load` or `include`.
      if (folder.kind !== 'plain' || startsAsModule(tree, file)) contents.modules.push(file);
    }
    if (info && given === 'compiled') {
      const included = collecting(folder.errors, () => info.strings('compile-include-files')) ?? [];
      contents.modules.push(...included.map((path) => follow(tree.root, directory, path)));
    }
    return [...folders].flatMap((name): [string, Place][] => {
      const path = child(directory, name);
      if (isAlien(name)) return [];
      if (isForeign(search, path)) {
        contents.foreign.push(path);
        return [];
      }
      const inner =
        standing === 'omitted' || isOmitted(name)
          ? 'omitted'
          : name === 'scribblings'
            ? 'uncompiled'
            : standing;
      return [[path, { collection: [...collection, name], inherited: omissions, given: inner }]];
    });
  });
  return { ...contents, otherModules: otherModules(tree, others, contents.infos) };
}

function unreadable(directory: string, code: string): UserError {
  if (code !== 'EACCES') return misnamed(directory);
  return new UserError('this folder cannot be read, so it is not compiled', {
    location: { file: directory },
    hint: "check the folder's permissions",
  });
}

function misnamed(file: string): UserError {
  return new UserError('its name is not UTF-8, so it is not compiled', {
    location: { file },
    hint: 'rename it',
  });
}

/** Swap, backup and lock files, and our own half-written ones. */
export function isEditorFile(name: string): boolean {
  return /^\.#|^#.*#$|~$|\.sw[a-px]$|^4913$|\.tmp$|___jb_\w+___$/.test(name);
}

function omissionsIn(info: Info, directory: string): Omission[] | 'all' {
  if (symbolName(info.get('compile-omit-paths')) === 'all') return 'all';
  const omissions: Omission[] = [];
  for (const field of ['compile-omit-paths', 'compile-omit-files']) {
    const value = info.get(field);
    for (const entry of value ? (itemsOf(value) ?? [undefined]) : []) {
      const text = textOf(entry);
      if (entry?.type === 'regexp') {
        const pattern = compileRegexp(entry);
        omissions.push((path) => pattern.test(below(directory, path)));
      } else if (text === undefined || /^(\/|\.\.(\/|$))/.test(posix.normalize(text))) {
        const reason = `\`${field}\` must list paths inside the collection, or regular expressions`;
        throw info.error(field, reason, `write (define ${field} '("tests" #rx"[.]draft[.]rkt$"))`);
      } else {
        const omitted = posix.join(directory, text).replace(/\/$/, '');
        omissions.push((path) => path === omitted);
      }
    }
  }
  return omissions;
}
