// Names in the lock become paths and arguments, so every field is checked. Unknown ones are passed over.
import { readTextIfPresent } from '@plt/atomic-file';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isCollectionName } from '../content/describe.ts';
import { isForPlatform, type Dependency } from '../info/declarations.ts';
import { isValidVersion } from '../info/versions.ts';
import { isPackageName } from '../source.ts';
import {
  ANY_RACKET,
  LOCK_FILE,
  LOCK_VERSION,
  OVERRIDES_VERSION,
  type Lock,
  type LockedPackage,
  type Pin,
} from './lock.ts';

type Test = (text: string) => boolean;

export function readLock(root: string): Lock | undefined {
  const text = readTextIfPresent(join(root, LOCK_FILE));
  return text === undefined ? undefined : parseLock(text);
}

export const hasConflict = (text: string): boolean => /^<{7}/m.test(text);

export function parseLock(json: string): Lock {
  const { version, distribution, packages, overrides } = table(parseJson(json), 'the file');
  if (typeof version === 'number' && version > OVERRIDES_VERSION)
    throw damaged(
      `its format is version ${version}, which is newer than this program`,
      'upgrade nx-plugin-plt',
    );
  if (version !== 1 && version !== LOCK_VERSION && version !== OVERRIDES_VERSION) throw wrong('version');
  const names = (value: unknown, at: string): string[] => texts(value, at, isPackageName);
  const lists =
    version === 1
      ? [names(distribution, 'distribution')]
      : [
          ...entries(distribution, 'distribution', Boolean, names),
          ...entries(packages, 'packages', isPackageName, (pkg, at) =>
            names(table(pkg, at).distribution, `${at}.distribution`),
          ),
        ].map(([, list]) => list);
  return {
    version,
    distribution: [...new Set(lists.flat())],
    packages: new Map(entries(packages, 'packages', isPackageName, packageAt)),
    ...(version === OVERRIDES_VERSION && {
      overrides: new Map(entries(overrides, 'overrides', isPackageName, overrideAt)),
    }),
  };
}

const overrideAt = (value: unknown, at: string): string | false =>
  value === false ? value : text(value, at, Boolean);

function packageAt(value: unknown, at: string): LockedPackage {
  const { origin, racket = {}, unavailable } = table(value, at);
  if (origin !== 'catalog' && origin !== 'deps') throw wrong(`${at}.origin`);
  const variants = entries(racket, `${at}.racket`, isValidVersion, pinAt);
  return {
    ...pinAt(value, at),
    origin,
    racket: Object.fromEntries(variants),
    unavailable: texts(
      unavailable,
      `${at}.unavailable`,
      (each) => each === ANY_RACKET || isValidVersion(each),
    ),
  };
}

function pinAt(value: unknown, at: string): Pin {
  const fields = table(value, at);
  const optional = optionalIn(fields, at);
  const isSha1: Test = (each) => /^[\da-f]{40}$/.test(each);
  const dependencies = (field: string): Dependency[] =>
    items(fields[field], `${at}.${field}`).map((each) => dependencyAt(each, `${at}.${field}`));
  const modules = entries(
    fields.modules,
    `${at}.modules`,
    (folder) => folder.split('/').every(isCollectionName),
    (names, place) => texts(names, place, (name) => !name.includes('/')),
  );
  return {
    source: optional('source', Boolean),
    commit: optional('commit', isSha1),
    checksum: optional('checksum', isSha1),
    sha256: text(fields.sha256, `${at}.sha256`, (each) => /^[\da-f]{64}$/.test(each)),
    version: optional('version', isValidVersion),
    invalidVersion: optional('invalid-version', Boolean),
    collection: optional('collection', isCollectionName),
    deps: dependencies('deps'),
    buildDeps: dependencies('build-deps'),
    implies: texts(fields.implies, `${at}.implies`, () => true),
    modules: Object.fromEntries(modules),
  };
}

function dependencyAt(value: unknown, at: string): Dependency {
  const fields = typeof value === 'string' ? { name: value } : table(value, at);
  const optional = optionalIn(fields, at);
  return {
    name: text(fields.name, at, isPackageName),
    source: optional('source', Boolean),
    version: optional('version', isValidVersion),
    platform: optional('platform', isPlatform),
  };
}

function isPlatform(platform: string): boolean {
  try {
    isForPlatform({ name: '', platform }, []);
    return true;
  } catch {
    return false;
  }
}

function optionalIn(
  fields: Record<string, unknown>,
  at: string,
): (field: string, test: Test) => string | undefined {
  return (field, test) =>
    fields[field] === undefined ? undefined : text(fields[field], `${at}.${field}`, test);
}

function entries<Value>(
  value: unknown,
  at: string,
  test: Test,
  read: (value: unknown, at: string) => Value,
): [string, Value][] {
  return Object.entries(table(value, at)).map(([key, each]) => [
    text(key, `${at}.${key}`, test),
    read(each, `${at}.${key}`),
  ]);
}

function table(value: unknown, at: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw wrong(at);
  return value as Record<string, unknown>;
}

function items(value: unknown, at: string): unknown[] {
  if (value !== undefined && !Array.isArray(value)) throw wrong(at);
  return value ?? [];
}

function texts(value: unknown, at: string, test: Test): string[] {
  return items(value, at).map((each) => text(each, at, test));
}

function text(value: unknown, at: string, test: Test): string {
  if (typeof value !== 'string' || !test(value)) throw wrong(at);
  return value;
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (error) {
    if (hasConflict(json))
      throw damaged('it has a merge conflict', 'run `plt pkg lock`, which keeps the pins of both sides');
    throw damaged(`it is not JSON (${(error as Error).message})`);
  }
}

const wrong = (at: string): UserError => damaged(`${JSON.stringify(at)} is missing or wrong`);

function damaged(
  reason: string,
  hint = 'restore the file from version control, and run `plt pkg lock`; without the file, every pin moves',
): UserError {
  return new UserError(`cannot use this lock file: ${reason}`, { location: { file: LOCK_FILE }, hint });
}
