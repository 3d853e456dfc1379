// Keys have a fixed order, and no line is shared by two packages, so that the file merges and reviews well. That is
// why a package of Racket's distribution is listed with each package that asks for it.
import { writeIfChanged } from '@plt/atomic-file';
import { join } from '@plt/system';
import { allDependencies, type Declarations, type Dependency } from '../info/declarations.ts';
import {
  LOCK_FILE,
  LOCK_VERSION,
  OVERRIDES_VERSION,
  pinsOf,
  type Lock,
  type LockedPackage,
  type Pin,
} from './lock.ts';
import type { OwnPackage } from './requests.ts';

/** A list with a line for each item. */
class Column {
  readonly items: string[];

  constructor(items: string[]) {
    this.items = items;
  }
}

/** Says whether the file changed. */
export function writeLock(root: string, lock: Lock, own?: OwnPackage[]): boolean {
  return writeIfChanged(join(root, LOCK_FILE), formatLock(lock, own));
}

export function formatLock({ distribution, packages, overrides }: Lock, own: OwnPackage[] = []): string {
  const unlisted = new Set(distribution);
  const askedBy = (askers: Declarations[]): string[] => {
    const asked = new Set(askers.flatMap(allDependencies).map(({ name }) => name));
    for (const name of asked) unlisted.delete(name);
    return distribution.filter((name) => asked.has(name)).sort();
  };
  const entries = sorted([...packages], (pkg) => packageFields(pkg, askedBy(pinsOf(pkg))));
  const lists = own.map((pkg): [string, string[]] => [pkg.locate('deps').file, askedBy([pkg])]);
  lists.push(['others', [...unlisted].sort()]);
  const fields = {
    version: overrides?.size ? OVERRIDES_VERSION : LOCK_VERSION,
    overrides: overrides?.size ? sorted([...overrides], (source) => source) : undefined,
    distribution: sorted(
      lists.filter(([, names]) => names.length > 0),
      (names) => new Column(names),
    ),
    packages: entries,
  };
  return `${format(fields, '')}\n`;
}

export function formatPackage(pkg: LockedPackage): string {
  return format(packageFields(pkg, []), '');
}

const unlessEmpty = (items: unknown[]): unknown => (items.length > 0 ? items : undefined);

function packageFields(pkg: LockedPackage, distribution: string[]): object {
  const racket = sorted(Object.entries(pkg.racket), pinFields);
  const { modules, ...main } = pinFields(pkg);
  return {
    origin: pkg.origin,
    ...main,
    distribution: unlessEmpty(distribution),
    unavailable: unlessEmpty(pkg.unavailable.toSorted()),
    modules,
    racket: racket.size > 0 ? racket : undefined,
  };
}

function pinFields(pin: Pin): Record<string, unknown> {
  const { source, commit, checksum, sha256, version, collection } = pin;
  return {
    source,
    commit,
    checksum,
    sha256,
    version,
    'invalid-version': pin.invalidVersion,
    collection,
    deps: unlessEmpty(pin.deps.map(dependencyFields)),
    'build-deps': unlessEmpty(pin.buildDeps.map(dependencyFields)),
    implies: unlessEmpty(pin.implies),
    modules: sorted(Object.entries(pin.modules), (names) => names.toSorted()),
  };
}

function dependencyFields({ name, source, version, platform }: Dependency): unknown {
  return (source ?? version ?? platform) ? { name, source, version, platform } : name;
}

/** An object would put names that look like numbers first. */
function sorted<Value>(entries: [string, Value][], fields: (value: Value) => unknown): Map<string, unknown> {
  return new Map(entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, value]) => [name, fields(value)]));
}

function format(value: unknown, indent: string): string {
  if (value instanceof Column)
    return `[\n${value.items.map((item) => `${indent}  ${JSON.stringify(item)}`).join(',\n')}\n${indent}]`;
  if (Array.isArray(value))
    return `[${value.map((item) => JSON.stringify(item, undefined, 1).replace(/\n */g, ' ')).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const lines = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, field]) => field !== undefined)
    .map(([name, field]) => `${indent}  ${JSON.stringify(name)}: ${format(field, `${indent}  `)}`);
  return lines.length === 0 ? '{}' : `{\n${lines.join(',\n')}\n${indent}}`;
}
