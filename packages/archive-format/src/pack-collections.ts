import { getInfo, type Info } from '@plt/info-reader';
import type { Datum } from '@plt/sexp';
import { basename } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isCollection, parseCollections, parseRequirements } from './collection-lists.ts';
import { quotePath } from './errors.ts';
import { type Packed, packPlt, type WriteOptions } from './pack.ts';
import { type CollectionLookup, type FindCollection, installedVersion } from './requirements.ts';
import { type FileFilter, stdFilter } from './walk.ts';

export interface CollectionSource {
  collection: string[];
  /** The folder that holds the collection's files. Its name does not matter. */
  directory: string;
}

export interface PackCollectionsOptions extends WriteOptions {
  /** Files replace existing ones, and the collections do not conflict with themselves. */
  replace?: boolean;
  extraSetupCollections?: string[][];
  /** Replaces `stdFilter`. */
  filter?: FileFilter;
  /** Packs `compiled` folders, whatever the filter says of them. */
  includeCompiled?: boolean;
  atPltHome?: boolean;
  /** With `atPltHome`: false insists on the installation even where it cannot be written. */
  testPltCollects?: boolean;
  /** Gives the current version of a requirement that the info file names without one. */
  findCollection?: FindCollection;
  infoIn?: CollectionLookup['infoIn'];
}

const REQUIRES_SHAPE = `write '(("net") ("a" "sub")), or with versions '((("tally") (2 5)))`;
const CONFLICTS_SHAPE = `write '(("tally") ("a" "sub"))`;

/** Packs collections. `requires`, `conflicts` and a missing `name` come from their info files. */
export async function packCollectionsPlt(
  dest: string,
  name: string | undefined,
  collections: CollectionSource[],
  options: PackCollectionsOptions = {},
): Promise<Packed> {
  const { replace, extraSetupCollections = [], filter = stdFilter, includeCompiled, atPltHome } = options;
  const { testPltCollects = true, findCollection, signal, onProgress, threads } = options;
  const sources = collections.map((source) => {
    if (!isCollection(source.collection)) {
      throw new UserError(`${quotePath(source.collection)} is not the name of a collection`);
    }
    return { ...source, info: getInfo(source.directory) };
  });
  const [first] = sources;
  if (!first) throw new UserError('there is no collection to pack', { hint: 'name at least one' });
  const requires = sources.flatMap(({ info }) =>
    listField(info, 'requires', parseRequirements, REQUIRES_SHAPE),
  );
  const conflicts = sources.flatMap(({ info }) =>
    listField(info, 'conflicts', parseCollections, CONFLICTS_SHAPE),
  );
  // Racket's installer fails on comparing a required version with one that is a string.
  const withListedVersion = (folder: string): Info | undefined => {
    const info = (options.infoIn ?? getInfo)(folder);
    return info?.get('version')?.type === 'list' ? info : undefined;
  };
  const paths = sources.map(({ directory }) => directory);
  return packPlt(dest, name ?? first.info?.string('name') ?? first.collection[0] ?? '', paths, {
    asPaths: sources.map(({ collection }) => ['collects', ...collection].join('/')),
    collections: [
      ...extraSetupCollections,
      ...sources.filter(({ info }) => info).map((each) => each.collection),
    ],
    filter: (path, archivePath) =>
      (includeCompiled && basename(path) === 'compiled') || filter(path, archivePath),
    fileMode: replace ? 'file-replace' : 'file',
    requires: requires.map(({ collection, version }) => ({
      collection,
      version: version ?? installedVersion(findCollection?.(collection) ?? [], withListedVersion),
    })),
    conflicts: [...(replace ? [] : sources.map(({ collection }) => collection)), ...conflicts],
    atPltHome,
    testPltDirs: atPltHome && testPltCollects ? ['collects'] : undefined,
    signal,
    onProgress,
    threads,
  });
}

function listField<Item>(
  info: Info | undefined,
  field: string,
  parse: (datum: Datum) => Item[] | undefined,
  hint: string,
): Item[] {
  const datum = info?.get(field);
  if (!info || !datum) return [];
  const items = parse(datum);
  if (!items) throw info.error(field, `\`${field}\` must be a list of collections`, hint);
  return items;
}
