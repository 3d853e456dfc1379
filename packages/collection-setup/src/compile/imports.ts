// What a module that has just been compiled depends on: by its `.dep` file, and by what the worker saw it load.
import { importKey, mayLoadUnseen } from '@plt/action-cache';
import { closure } from '@plt/collection-graph';
import { parseDepFile, type Observation } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { isWithin, workspacePath } from '@plt/workspace-files';
import type { Freshness } from './freshness.ts';

/** Each is an import's key. */
export interface Imports {
  required: string[];
  /** Those of `required` that the module needs apart from its `test` and `main` submodules. */
  imported: string[];
  importsOwnTestOrMain: boolean;
  /** The workspace modules that count with their `test` and `main` submodules. */
  whole: Set<string>;
  /** Loaded while compiling, or looked for, and not already covered by one that is required. */
  loaded: string[];
  /** Files that a macro has registered, and modules that are named without being loaded, which can form a cycle. */
  files: string[];
}

export function importsOf(freshness: Freshness, file: string, dep: string, seen: Observation): Imports {
  const { inputs } = freshness;
  const { root } = inputs.workspace;
  const dependencies = parseDepFile(dep)?.dependencies ?? [];
  const keysOf = (external: boolean): string[] =>
    dependencies.filter((each) => each.external === external).map((each) => importKey(root, each));
  const completed = (keys: string[]): string[] => {
    const more = keys.flatMap((key) => inputs.workspaceImportsOf(key));
    return [...new Set([...keys, ...more.filter((key) => inputs.moduleOf(key) !== file)])].sort();
  };
  const required = completed(keysOf(false));
  const loaded = completed(loadedByMacros(freshness, file, required, seen));
  const isCompiled = (key: string): boolean => freshness.stampOf(key) !== undefined;
  const filesOf = (paths: string[]): Set<string | undefined> =>
    new Set(paths.map((path) => inputs.resolve(workspacePath(root, path))));
  const [onlyToRun, run] = [filesOf(seen.importedByTestOrMain), filesOf(seen.testOrMain)];
  const imported = dependencies
    .filter(
      (each) => !each.external && (each.indirect || !onlyToRun.has(inputs.resolve(importKey(root, each)))),
    )
    .map((each) => importKey(root, each));
  // Nothing says which submodules an installed module imports.
  const whole = [...required, ...loaded].flatMap((key) => [
    ...inputs.workspaceImportsOf(key),
    ...(run.has(inputs.resolve(key)) || mayLoadUnseen(seen) ? [key] : []),
  ]);
  return {
    required: required.filter(isCompiled),
    imported: completed(imported).filter(isCompiled),
    importsOwnTestOrMain: run.has(file),
    whole: new Set(whole.flatMap((key) => inputs.moduleOf(key) ?? [])),
    loaded: loaded.filter(isCompiled),
    files: [...keysOf(true), ...[...required, ...loaded].filter((key) => !isCompiled(key))],
  };
}

function loadedByMacros(
  freshness: Freshness,
  file: string,
  required: string[],
  { modules, testOrMain }: Observation,
): string[] {
  const { inputs } = freshness;
  const { collects } = inputs.installation.toolchain.folders;
  const direct = new Set(required.flatMap((key) => inputs.resolve(key) ?? []));
  const coveredBy = (module: string): string[] =>
    (freshness.stamps.get(module)?.covered ?? []).flatMap((key) => inputs.moduleOf(key) ?? []);
  let implied: Set<string> | undefined;
  const isNews = (key: string, byName: boolean): boolean => {
    const target = inputs.resolve(key);
    if (target === undefined) return true;
    if (target === file || direct.has(target)) return false;
    if (isAbsolute(target)) return byName && !isWithin(target, collects);
    if (testOrMain.some((path) => inputs.resolve(workspacePath(inputs.workspace.root, path)) === target))
      return true;
    return !(implied ??= closure(direct, coveredBy)).has(target);
  };
  return modules.flatMap((module) => {
    // Most are Racket's own, which the toolchain stands for.
    if (isWithin(module.path, collects)) return [];
    const key = importKey(inputs.workspace.root, module);
    return isNews(key, module.byName) ? key : [];
  });
}
