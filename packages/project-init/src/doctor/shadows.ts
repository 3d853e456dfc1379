// Several folders can supply one collection, so it is modules that hide each other, not collections.
import { posix } from 'node:path';
import type { Project, Workspace } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import type { Installation } from '@plt/racket-bridge';
import { realPath, resolve } from '@plt/system';
import { below, isWithin, workspacePath } from '@plt/workspace-files';
import type { Finding } from './finding.ts';

interface Overlap {
  file: string;
  other: string;
}

export function shadowedModules(workspace: Workspace, installation: Installation): Finding[] {
  const { collects } = installation.toolchain.folders;
  return workspace.projects.flatMap((project) => {
    const findings: Finding[] = [];
    const overlaps = (find: (path: string) => string | undefined): Overlap[] =>
      overlapsOf(workspace, project, find);
    const record = (level: Finding['level'], found: Overlap[], verb: string, fix: string): void => {
      const more = found.length > 1 ? `, and likewise ${found.length - 1} more` : '';
      if (found[0]) findings.push({ level, text: `${found[0].file} ${verb} ${found[0].other}${more}`, fix });
    };
    const core = overlaps((path) => installation.findCore(path));
    record(
      'problem',
      core.filter(({ other }) => isWithin(other, collects)),
      'is hidden by',
      "rename the collection or the module; Racket's own collects always win",
    );
    record(
      'problem',
      core.filter(({ other }) => !isWithin(other, collects)),
      'is hidden by',
      'take that folder out of PLTCOLLECTS, or rename the collection',
    );
    record(
      'problem',
      overlaps((path) => workspace.findLibrary(path)),
      'is hidden by',
      'rename one of the two modules',
    );
    record(
      'warning',
      overlaps((path) => (installation.findCore(path) ? undefined : installation.find(path))),
      'hides the installed',
      'if that is not meant, rename the collection, or remove the installed package with `raco pkg remove`',
    );
    return findings;
  });
}

function overlapsOf(
  { root }: Workspace,
  { kind, collection, root: folder, sources }: Project,
  find: (path: string) => string | undefined,
): Overlap[] {
  if (kind !== 'collection') return [];
  return sources
    .filter((file) => !INFO_FILE_NAMES.includes(posix.basename(file)))
    .flatMap((file) => {
      const other = find(`${collection}/${below(folder, file)}`);
      return other === undefined || isSameFile(root, file, other) ? [] : { file, other };
    });
}

/** PLTCOLLECTS or a link may lead back into the workspace. */
function isSameFile(root: string, file: string, other: string): boolean {
  try {
    return other === file || workspacePath(root, realPath(resolve(root, other))) === file;
  } catch {
    // The other module is only bytecode, or is in an archive that is not unpacked.
    return false;
  }
}
