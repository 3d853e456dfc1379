import { readdirSync, statSync } from 'node:fs';
import { type FileFilter, packCollectionsPlt, type Packed, packPlt, stdFilter } from '@plt/archive-format';
import { TOOL_FOLDERS } from '@plt/archive-format/rules';
import { basename, join, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { withProgress } from './archive-progress.ts';

export interface PackFlags {
  collect?: boolean;
  pltName?: string;
  replace?: boolean;
  atPlt?: boolean;
  allUsers?: boolean;
  forceAllUsers?: boolean;
  includeCompiled?: boolean;
  setup?: string[];
  verbose?: boolean;
}

interface PackRequest extends PackFlags {
  dest: string;
  paths: string[];
  setupCollections: string[][];
}

export async function runPack(operands: string[], flags: PackFlags): Promise<void> {
  const request = parseOperands(operands, flags);
  const { files } = await (flags.collect ? packCollections(request) : packPaths(request));
  console.log(`Packed ${files} ${files === 1 ? 'file' : 'files'} into ${request.dest}`);
  if (flags.verbose) console.log(` [output to "${resolve(request.dest)}"]`);
}

/** Commander takes `++setup` and its value for operands. */
function parseOperands(operands: string[], flags: PackFlags): PackRequest {
  const rest = [...operands];
  const setup = [...(flags.setup ?? [])];
  for (let at; (at = rest.indexOf('++setup')) >= 0;) {
    const [, collection] = rest.splice(at, 2);
    if (collection === undefined) throw new UserError('`++setup` needs the name of a collection');
    setup.push(collection);
  }
  const [dest, ...paths] = rest;
  if (!dest) throw new UserError('the archive to write is not named', { hint: 'see `plt pack --help`' });
  return { ...flags, dest, paths, setupCollections: setup.map((collection) => [collection]) };
}

function packPaths(request: PackRequest): Promise<Packed> {
  const { dest, paths, allUsers, includeCompiled } = request;
  const atPltHome = Boolean(allUsers || request.forceAllUsers);
  if (paths.length === 0) console.error(`warning: nothing to pack is named, so ${dest} will hold no files`);
  return withProgress(`Packing ${dest}`, (progress) =>
    packPlt(dest, request.pltName ?? 'archive', paths, {
      ...progress,
      collections: request.setupCollections,
      fileMode: request.replace ? 'file-replace' : 'file',
      filter: (path) => stdFilter(path) || Boolean(includeCompiled && basename(path) === 'compiled'),
      pltRelative: Boolean(request.atPlt) || atPltHome,
      atPltHome,
      testPltDirs: allUsers ? ['collects', 'doc', 'include', 'lib'] : undefined,
    }),
  );
}

async function packCollections(request: PackRequest): Promise<Packed> {
  const { collectionLookup, listNames, readOptions } = await import('@plt/setup-engine');
  const { root, collections = [], findCollection } = await collectionLookup(process.cwd());
  const sources = request.paths.map((name) => {
    const collection = name.replace(/\/+$/, '').split('/');
    const [directory, ...others] = findCollection(collection);
    if (directory === undefined) {
      const known = collections.length > 0 ? `; the workspace has ${listNames(collections, name)}` : '';
      const hint = `with --collect, name collections, not their folders${known}`;
      throw new UserError(`there is no collection \`${name}\``, { hint });
    }
    if (others.length > 0) console.error(`warning: several folders supply \`${name}\`; packing ${directory}`);
    return { collection, directory };
  });
  const left = [...TOOL_FOLDERS, ...readOptions(root).outputFolders].map((path) => join(root, path));
  // A folder such as `dist` is packed only if it has sources beside the outputs.
  const isLeft = (path: string): boolean =>
    left.includes(path) ||
    (path !== root &&
      left.some((folder) => folder.startsWith(`${path}/`)) &&
      statSync(path).isDirectory() &&
      readdirSync(path).every((name) => isLeft(join(path, name))));
  const filter: FileFilter = (path) => stdFilter(path) && !isLeft(path);
  return withProgress(`Packing ${request.dest}`, (progress) =>
    packCollectionsPlt(request.dest, request.pltName, sources, {
      ...progress,
      replace: request.replace,
      extraSetupCollections: request.setupCollections,
      includeCompiled: request.includeCompiled,
      atPltHome: request.allUsers || request.forceAllUsers,
      testPltCollects: !request.forceAllUsers,
      filter,
      findCollection,
    }),
  );
}
