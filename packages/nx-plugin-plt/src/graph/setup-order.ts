// Nx starts a new process for each level of uncached tasks that wait for one another. So `setup` waits for its
// dependencies' steps, and for their `setup` only where a user may have added to that, or the list grows long.
import type { Unit } from '@plt/collection-graph';

export interface Awaited {
  kind: 'launcher' | 'install-collection' | 'setup';
  name: string;
}

const LONGEST_LIST = 64;

export function awaitedLookup(
  dependenciesFirst: Unit[],
  ownSteps: (unit: Unit) => Awaited[],
  isCustomised: (unit: Unit) => boolean,
): (unit: Unit) => ReadonlySet<Awaited> {
  const awaited = new Map<Unit, Set<Awaited>>();
  /** What a dependent has to wait for. */
  const handedOn = new Map<Unit, Awaited[]>();
  for (const unit of dependenciesFirst) {
    const all = new Set([
      ...ownSteps(unit),
      ...unit.dependencies.flatMap((each) => handedOn.get(each) ?? []),
    ]);
    awaited.set(unit, all);
    const whole = isCustomised(unit) || all.size > LONGEST_LIST;
    handedOn.set(unit, whole ? [{ kind: 'setup', name: unit.name }] : [...all]);
  }
  return (unit) => awaited.get(unit) ?? new Set();
}
