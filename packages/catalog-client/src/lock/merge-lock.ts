import { isOlder } from '../info/versions.ts';
import type { Lock, LockedPackage } from './lock.ts';
import { formatPackage } from './write-lock.ts';

/** Two states of one thing, and where it is known, the state that both come from. */
export interface Sides<State> {
  ours: State;
  theirs: State;
  base?: State;
}

export interface Merged {
  /** It has the packages of both sides, including those that the merged info files no longer lead to. */
  lock: Lock;
  /** The packages that each side pinned in its own way. */
  disputes: { name: string; kept: LockedPackage; dropped: LockedPackage }[];
}

/** Where both sides moved one package, the higher version wins, and else ours. */
export function mergeLocks({ ours, theirs, base }: Sides<Lock>): Merged {
  const packages = new Map(ours.packages);
  const disputes: Merged['disputes'] = [];
  for (const [name, other] of theirs.packages) {
    const [own, before] = [packages.get(name), base?.packages.get(name)];
    if (!own || isSamePackage(own, before)) packages.set(name, other);
    else if (!isSamePackage(own, other) && !isSamePackage(other, before)) {
      const [kept, dropped] = isOlder(own.version, other.version ?? '0.0') ? [other, own] : [own, other];
      packages.set(name, kept);
      disputes.push({ name, kept, dropped });
    }
  }
  const distribution = new Set([...ours.distribution, ...theirs.distribution]);
  const overrides = new Map([...(theirs.overrides ?? []), ...(ours.overrides ?? [])]);
  return {
    lock: {
      distribution: [...distribution].filter((name) => !packages.has(name)),
      packages,
      ...(overrides.size > 0 && { overrides }),
    },
    disputes,
  };
}

export function isSamePackage(one: LockedPackage, other: LockedPackage | undefined): boolean {
  return other !== undefined && formatPackage(one) === formatPackage(other);
}

/** The text with each conflict settled for one side. Both have all the changes that merged without one. */
export function sidesOfConflict(text: string): Sides<string> {
  const conflict = /^<{7}.*\r?\n([^]*?)(?:^\|{7}[^]*?)?^={7,}\r?\n([^]*?)^>{7}.*\r?\n?/gm;
  return { ours: text.replace(conflict, '$1'), theirs: text.replace(conflict, '$2') };
}
