import { posix } from 'node:path';
import { INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import { symbolName, textOf } from '@plt/sexp';
import { declarationsOf, type Declarations, type Dependency } from '../info/declarations.ts';
import { isRemote, withoutSecrets } from '../source.ts';
import type { Content } from './content.ts';

export interface Description extends Declarations {
  /** Set for a single-collection package. */
  collection?: string;
  /** The names of the modules in each collection and sub-collection. Every top-level collection is a key. */
  modules: Record<string, string[]>;
}

export const isCollectionName = (name: string): boolean => /^[^/\\.\0][^/\\\0]*$/.test(name);

/** What a package's files say of it. Its info file is read, and never run. */
export function describe(name: string, content: Content): Description {
  const info = infoOf(name, content);
  const stated = info?.get('collection');
  const own = textOf(stated) ?? '';
  const collection = symbolName(stated) === 'multi' ? undefined : isCollectionName(own) ? own : name;
  const modules = new Map<string, string[]>(collection === undefined ? [] : [[collection, []]]);
  for (const path of [...content.keys()].sort()) {
    const parts = posix.join(collection ?? '', path).split('/');
    const [top = '', base = ''] = [parts[0], parts.pop()];
    if (parts.length === 0 || !parts.every(isCollectionName) || parts.includes('node_modules')) continue;
    if (!modules.has(top)) modules.set(top, []);
    if (/\.(rkt|ss|scrbl)$/.test(base) && !INFO_FILE_NAMES.includes(base))
      modules.set(parts.join('/'), [...(modules.get(parts.join('/')) ?? []), base]);
  }
  const { deps, buildDeps, ...rest } = declarationsOf(info);
  return {
    ...rest,
    collection,
    deps: deps.map(portable),
    buildDeps: buildDeps.map(portable),
    modules: Object.fromEntries(modules),
  };
}

export function infoOf(name: string, content: Content): Info | undefined {
  const file = INFO_FILE_NAMES.find((each) => content.has(each));
  const bytes = file && content.get(file)?.bytes;
  return bytes ? parseInfo(bytes, `${name}/${file}`, { env: {} }) : undefined;
}

/** Collection paths, as Racket spells them: `tally/main.rkt`, for `main.ss` too. */
export function modulesOf({ modules }: Pick<Description, 'modules'>): string[] {
  return Object.entries(modules).flatMap(([folder, names]) =>
    names.map((name) => `${folder}/${name.replace(/\.ss$/, '.rkt')}`),
  );
}

/** A path means nothing away from its author's machine, so that dependency goes by its name. */
function portable({ source, ...rest }: Dependency): Dependency {
  return source !== undefined && isRemote(source) ? { ...rest, source: withoutSecrets(source) } : rest;
}
