// What a package's info file says to `raco pkg`.
import { compileRegexp, type Info } from '@plt/info-reader';
import { itemsOf, readAll, symbolName, textOf, write, type Datum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { parseSource, showPlace } from '../source.ts';
import { isValidVersion } from './versions.ts';

export interface Dependency {
  name: string;
  /** A URL or a path, where it is not asked for by name. */
  source?: string;
  /** The oldest that will do. */
  version?: string;
  /** As Racket writes it: a symbol, a string or a regular expression. */
  platform?: string;
}

export interface Declarations {
  version?: string;
  /** The `version` field as it is written, where that is not a valid version. */
  invalidVersion?: string;
  deps: Dependency[];
  buildDeps: Dependency[];
  implies: string[];
}

export type DependencyField = 'deps' | 'build-deps';

/** In `deps`, this name stands for the version of Racket itself. */
export const RACKET = 'racket';
/** In `implies`, stands for `'core`: the modules that are in no package. No package can have this name. */
export const CORE = "'core";

export function declarationsOf(info: Info | undefined): Declarations {
  const stated = info?.get('version');
  const version = stated?.type === 'string' && isValidVersion(stated.value) ? stated.value : undefined;
  return {
    version,
    invalidVersion: stated && version === undefined ? write(stated) : undefined,
    deps: info ? dependenciesIn(info, 'deps') : [],
    buildDeps: info ? dependenciesIn(info, 'build-deps') : [],
    implies: (itemsOf(info?.get('implies')) ?? []).flatMap((entry) =>
      symbolName(entry) === 'core' ? CORE : (textOf(entry) ?? []),
    ),
  };
}

export function allDependencies({ deps, buildDeps }: Declarations): Dependency[] {
  return [...deps, ...buildDeps];
}

/** `here` is `(system-type)` and `(system-library-subpath #f)`. */
export function isForPlatform({ platform }: Dependency, here: string[]): boolean {
  return matchesPlatform(platform === undefined ? undefined : readAll(platform, 'platform')[0], here);
}

/** `wanted` is a system's symbol, or a string or regexp for its library subpath. Without it, any platform matches. */
export function matchesPlatform(wanted: Datum | undefined, [system, subpath = '']: string[]): boolean {
  if (wanted?.type === 'regexp') return compileRegexp(wanted).test(subpath);
  return wanted === undefined || symbolName(wanted) === system || textOf(wanted) === subpath;
}

function dependenciesIn(info: Info, field: DependencyField): Dependency[] {
  const value = info.get(field);
  const entries = value ? itemsOf(value) : [];
  if (!entries) throw info.error(field, `\`${field}\` must be a list`, `write (define ${field} '("base"))`);
  return entries.map((entry) => {
    try {
      return parseDependency(entry);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw info.error(field, `\`${field}\` has a bad entry: ${error.reason}`, error.hint);
    }
  });
}

export function parseDependency(entry: Datum): Dependency {
  const wrong = (reason: string): UserError =>
    new UserError(`${showPlace(write(entry))} ${reason}`, {
      hint: 'write "tally", or ("tally" #:version "1.2" #:platform unix)',
    });
  const [first, ...rest] = itemsOf(entry) ?? [entry];
  if (first?.type !== 'string') throw wrong('does not name a package with a string');
  const { kind, name } = parseSource(first.value);
  if (name === undefined) throw wrong("does not end in a package's name");
  const dependency: Dependency = kind === 'name' ? { name } : { name, source: first.value };
  const options: Datum[] = rest.length === 1 ? [{ type: 'keyword', name: 'version' }, ...rest] : rest;
  for (let index = 0; index < options.length; index += 2) {
    const [key, value] = options.slice(index);
    const option = key?.type === 'keyword' ? key.name : undefined;
    if (option === 'version' && !dependency.version) {
      if (value?.type !== 'string' || !isValidVersion(value.value)) throw wrong('has no valid version');
      dependency.version = value.value;
    } else if (option === 'platform' && !dependency.platform) {
      const isSystem = ['unix', 'windows', 'macosx'].includes(symbolName(value) ?? '');
      if (!value || !(isSystem || value.type === 'string' || value.type === 'regexp'))
        throw wrong('has no valid platform');
      dependency.platform = write(value);
    } else throw wrong('can have only #:version and #:platform, once each');
  }
  return dependency;
}
