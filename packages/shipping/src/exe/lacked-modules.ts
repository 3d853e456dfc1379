// A module that is loaded by a computed name is missed only once the program has been shipped. Tests show it sooner.
import { posix } from 'node:path';
import { importKey } from '@plt/action-cache';
import { readIfPresent } from '@plt/atomic-file';
import { closure, isCertain } from '@plt/collection-graph';
import { loadedByNameIn, type Runnable } from '@plt/collection-setup';
import { parseDepFile } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { below, child } from '@plt/workspace-files';
import { type Inputs, LIBRARY, type Session } from '@plt/workspace-session';
import { MODULES_FIELD, type Program } from './program.ts';

/** The test runner loads these for itself. */
const RUNNER_LIBRARIES = ['racket/base', 'racket/file', 'rackunit/log', 'raco/testing', 'errortrace/main'];

/** A warning for each module that a passing test of the program's modules loaded by name, and that is not `embedded`. */
export function lackedModules(
  session: Session,
  runnable: Runnable,
  { project, projects }: Program,
  { place, embedded }: { place: string; embedded: string[] },
): string[] {
  const { inputs } = runnable;
  const filesOf = (keys: string[]): string[] => keys.flatMap((key) => inputs.resolve(key) ?? []);
  const loaded = loadedByNameIn(session.root);
  const present = new Set(filesOf(embedded));
  const runners = filesOf(RUNNER_LIBRARIES.map((name) => `${LIBRARY}${name}.rkt`));
  const requires = requiresLookup(runnable);
  const infoFile = project.infos[0]?.info.file ?? child(project.root, 'info.rkt');
  const warnings = new Map<string, string>();
  for (const test of projects.flatMap(({ files, locked }) => (locked ? [] : files))) {
    const loadedByName = loaded.get(test) ?? [];
    const absent = filesOf(loadedByName).filter((file) => !present.has(file));
    if (absent.length === 0) continue;
    // Racket resolves an import of a library just as it does a computed name, so all that is required is taken out.
    const required = closure([test, ...runners], requires);
    if (![...required].some((file) => !isAbsolute(file) && present.has(file))) continue;
    const implied = closure(absent.flatMap(requires), requires);
    for (const key of loadedByName) {
      const [file, path] = [inputs.resolve(key), collectionPathOf(inputs, key)];
      if (!file || !path || [present, required, implied, warnings].some((each) => each.has(file))) continue;
      warnings.set(
        file,
        `${test} loads ${path} by name, and ${place} lacks that module\n` +
          `  hint: if the program loads it too, add ${path.replace(/\.rkt$/, '')} to \`${MODULES_FIELD}\` in ${infoFile}`,
      );
    }
  }
  return [...warnings.values()];
}

/** Gives the files, installed ones too, that a module was compiled against, or else that it is seen to require. */
function requiresLookup({ inputs, bytecodeOf }: Runnable): (file: string) => string[] {
  const { workspace, installation } = inputs;
  const known = new Map<string, string[]>();
  const search = (file: string): string[] => {
    if (isAbsolute(file)) return installation.importsOf(file).flatMap(({ to }) => to ?? []);
    const dep = readIfPresent(bytecodeOf(file)?.replace(/zo$/, 'dep') ?? '');
    const keys =
      (dep && parseDepFile(dep.toString()))?.dependencies.map((each) => importKey(workspace.root, each)) ??
      (workspace.modules.get(file)?.links ?? [])
        .filter(isCertain)
        .map(({ to, path }) => to ?? LIBRARY + path);
    return keys.flatMap((key) => inputs.resolve(key) ?? []);
  };
  return (file) => known.get(file) ?? known.set(file, search(file)).get(file) ?? [];
}

function collectionPathOf({ workspace }: Inputs, key: string): string | undefined {
  if (key.startsWith(LIBRARY)) return key.slice(LIBRARY.length);
  const owner = isAbsolute(key) ? undefined : workspace.ownerOf(key);
  return owner?.collection ? posix.join(owner.collection, below(owner.root, key)) : undefined;
}
