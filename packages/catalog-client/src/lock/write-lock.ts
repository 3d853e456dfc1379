// Keys have a fixed order and each list has one line, so that the file merges and reviews well.
import { join } from 'node:path';
import { writeIfChanged } from '@plt/atomic-file';
import type { Dependency } from '../info/declarations.ts';
import { LOCK_FILE, type Lock, type LockedPackage, type Pin } from './lock.ts';

export const LOCK_VERSION = 1;

/** Says whether the file changed. */
export function writeLock(root: string, lock: Lock): boolean {
  return writeIfChanged(join(root, LOCK_FILE), formatLock(lock));
}

export function formatLock({ distribution, packages }: Lock): string {
  const fields = {
    version: LOCK_VERSION,
    distribution: distribution.toSorted(),
    packages: sorted([...packages], packageFields),
  };
  return `${format(fields, '')}\n`;
}

export function formatPackage(pkg: LockedPackage): string {
  return format(packageFields(pkg), '');
}

function packageFields(pkg: LockedPackage): object {
  const racket = sorted(Object.entries(pkg.racket), pinFields);
  return { origin: pkg.origin, ...pinFields(pkg), racket: racket.size > 0 ? racket : undefined };
}

function pinFields(pin: Pin): object {
  const { source, commit, checksum, sha256, version, collection } = pin;
  const unlessEmpty = (items: unknown[]): unknown => (items.length > 0 ? items : undefined);
  return {
    source,
    commit,
    checksum,
    sha256,
    version,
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
  if (Array.isArray(value))
    return `[${value.map((item) => JSON.stringify(item, undefined, 1).replace(/\n */g, ' ')).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const lines = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, field]) => field !== undefined)
    .map(([name, field]) => `${indent}  ${JSON.stringify(name)}: ${format(field, `${indent}  `)}`);
  return lines.length === 0 ? '{}' : `{\n${lines.join(',\n')}\n${indent}}`;
}
