// The rules of `raco setup --check-pkg-deps` and `--unused-pkg-deps`.
import { CORE, RACKET } from '@plt/catalog-client';
import { closure } from '@plt/collection-graph';
import type { Location } from '@plt/user-error';

export type Mode = 'run' | 'build';

/** One import of a module of the package `from`. Each that is needed to run is also listed as needed to build. */
export interface Use {
  file: string;
  path: string;
  from: string;
  mode: Mode;
  /** Set if it is no import, but a manual's link to the manual `path`. */
  locateLink?(): Location;
}

/** Names of packages. */
export interface Declared {
  name: string;
  run: string[];
  build: string[];
  impliedBy(name: string): string[];
}

/** The packages whose modules it may use: those that it declares, and those that they imply. */
export function available(declared: Declared, mode: Mode): Set<string> {
  const { name, run, build, impliedBy } = declared;
  const all = closure([name, ...run, ...(mode === 'build' ? build : [])], impliedBy);
  all.delete(RACKET);
  return all;
}

/** The uses of each package that is not declared, or is declared only for building and needed to run. */
export function undeclared(declared: Declared, uses: Use[]): Map<string, Use[]> {
  const allowed = { run: available(declared, 'run'), build: available(declared, 'build') };
  const missing = new Map<string, Use[]>();
  for (const use of uses.filter(({ from, mode }) => !allowed[mode].has(from))) {
    const name = use.from === CORE ? 'base' : use.from;
    missing.set(name, [...(missing.get(name) ?? []), use]);
  }
  for (const [name, all] of missing)
    if (all.some(({ mode }) => mode === 'run'))
      missing.set(
        name,
        all.filter(({ mode }) => mode === 'run'),
      );
  return new Map([...missing].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** With `run`, a package is needed only to build; with `build`, not at all. */
export function unused(declared: Declared, uses: Use[]): Map<string, Mode> {
  const found = new Map<string, Mode>();
  for (const mode of ['run', 'build'] as const) {
    const used = [...new Set(uses.filter((use) => use.mode === mode).map(({ from }) => from))];
    const excused = new Set([
      declared.name,
      'base',
      CORE,
      ...used,
      ...[declared.name, ...used].flatMap(declared.impliedBy),
    ]);
    for (const name of available(declared, mode)) if (!excused.has(name)) found.set(name, mode);
  }
  return found;
}
