// An idle worker loads what the modules that are still to come will import.
import { closure, isCertain } from '@plt/collection-graph';
import type { Worker } from '@plt/racket-bridge';
import { LIBRARY } from '@plt/workspace-session';
import type { Freshness } from './freshness.ts';
import { loadedBy } from './loaded-modules.ts';

/** The keys of what compiling the module is likely to load. */
export function expectedImports(file: string, { records, inputs }: Freshness): string[] {
  const recorded = records.get(file)?.imports;
  if (recorded) return recorded;
  const links = inputs.workspace.modules.get(file)?.links ?? [];
  return links
    .filter(isCertain)
    .flatMap(({ kind, path, to }) => to ?? (kind === 'lib' ? LIBRARY + path : []));
}

/** The same, with what the modules on the way that are not current yet will load. */
export function expectedThroughStale(file: string, freshness: Freshness): string[] {
  const { inputs, stamps } = freshness;
  const staleImports = (module: string): string[] =>
    expectedImports(module, freshness)
      .flatMap((key) => inputs.moduleOf(key) ?? [])
      .filter((each) => !stamps.has(each));
  return [...closure([file], staleImports)].flatMap((module) => expectedImports(module, freshness));
}

/** Skips the workspace modules that are not known to be current, and whatever leads to one. */
export function preload(worker: Worker, imports: string[], freshness: Freshness): void {
  const { inputs, stamps, placement } = freshness;
  const loaded = loadedBy(worker);
  const isLoadable = (key: string): boolean => {
    const module = inputs.moduleOf(key);
    if (module !== undefined) return stamps.has(module);
    return (
      key.startsWith(LIBRARY) &&
      inputs.resolve(key) !== undefined &&
      inputs.workspaceImportsOf(key).length === 0
    );
  };
  const keys = [...new Set(imports)].filter((key) => !loaded.has(key) && isLoadable(key));
  if (keys.length === 0) return;
  const own = keys.flatMap((key) => inputs.moduleOf(key) ?? []);
  const current = [...closure(own, (file) => freshness.importsOf(file))];
  for (const key of [...keys, ...current]) loaded.recordModule(key, freshness);
  worker.preload(
    keys.map((key) =>
      key.startsWith(LIBRARY)
        ? { kind: 'lib', path: key.slice(LIBRARY.length) }
        : { kind: 'file', path: inputs.hashes.absolute(key) },
    ),
    current.map((file) => inputs.hashes.absolute(file)),
    placement.roots,
  );
}
