// An observed input has a name, `KIND:SUBJECT`, that means the same in any checkout, and a value that is a hash or
// a word. observe.rkt works out the same values for paths.
import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { below, isWithin, sha1, workspacePath, type FileHashes, type Workspace } from '@plt/collection-graph';
import {
  ADDON_FOLDER,
  listValue,
  PATH_KINDS,
  PROGRAMS_FOLDER,
  type Environment,
  type Installation,
  type Observation,
  type PathKind,
} from '@plt/racket-bridge';
import { errorCode } from '@plt/user-error';
import { IDENTITY_FILE } from './state-files.ts';

/** Racket reads these to find modules, and to name them. What it finds is recorded in their place. */
const TABLES = /\/(links\.rktd|pkgs\.rktd|config\.rktd|\.LOCK[^/]*)$/;

export function splitInput(name: string): [kind: string, subject: string] {
  const colon = name.indexOf(':');
  return [name.slice(0, colon), name.slice(colon + 1)];
}

/** The file or folder that an input is about, unless it is in the installation. */
export function pathOfInput(name: string): string | undefined {
  const [kind, subject] = splitInput(name);
  return PATH_KINDS.includes(kind as PathKind) && !subject.startsWith('//') ? subject : undefined;
}

/** An input in a user's words, such as `the environment variable MODE`. */
export function describeInput(name: string): string {
  const [kind, subject] = splitInput(name);
  if (kind === 'variable') return `the environment variable ${subject}`;
  if (kind === 'checkout') return 'the checkout';
  if (kind === 'environment') return 'the whole environment';
  if (kind === 'collection') return `the place of the collection ${subject}`;
  const path = subject.replace(/^\/\/[^/]*\//, 'the installed ');
  return kind === 'list' ? `the folder ${path}` : path;
}

/** Where Racket and other programs make temporary files. */
export function temporaryFolders(env: Environment): string[] {
  return [env.TMPDIR || tmpdir(), '/var/tmp', '/usr/tmp', '/tmp'].map((folder) => resolve(folder));
}

/** Names what was observed, and gives the present value of such a name. */
export class ObservedInputs {
  readonly #workspace: Workspace;
  readonly #installation: Installation;
  readonly #hashes: FileHashes;
  readonly #collections = new Map<string, string>();
  /** Racket's own folders, which are elsewhere on another machine, by the names that stand for them. */
  readonly #places: [name: string, folder: string][];

  constructor(workspace: Workspace, installation: Installation, hashes: FileHashes) {
    const { folders, packageFolders, config, user } = installation.toolchain;
    this.#workspace = workspace;
    this.#installation = installation;
    this.#hashes = hashes;
    const packages = packageFolders.map((folder, index): [string, string] => [`pkgs${index}`, folder]);
    this.#places = [...packages, ...Object.entries({ ...folders, config, user })]
      .filter(([, folder]) => folder !== '' && !isWithin(workspace.root, folder))
      .map(([name, folder]) => [`//${name}`, folder]);
  }

  table(
    { paths, written, variables, searchedPath, effects }: Observation,
    env: Environment,
  ): Record<string, string> {
    const { root } = this.#workspace;
    const { collects } = this.#installation.toolchain.folders;
    const temporary = temporaryFolders(env);
    const own = new Set(
      written.filter((path) => !isWithin(path, root) && temporary.some((folder) => isWithin(path, folder))),
    );
    const table = new Map<string, string>();
    const collections = new Set<string>();
    for (const { kind, path, value } of paths) {
      const subject = this.#subjectOf(kind, path);
      // A search for a collection starts in Racket's own, and goes on through every installed package.
      if (kind === 'kind' && isWithin(path, collects))
        collections.add(below(collects, path).split('/')[0] ?? '');
      if (kind === 'kind' && (subject?.startsWith('//') ? value !== 'file' : temporary.includes(path)))
        continue;
      if (subject === undefined || (own.has(path) && value === '')) continue;
      if (!table.has(`${kind}:${subject}`)) table.set(`${kind}:${subject}`, value);
    }
    const names = [
      ...[...variables, ...(searchedPath ? ['PATH'] : [])].map((name) => `variable:${name}`),
      ...[...collections].map((name) => `collection:${name}`),
      ...(effects.includes('unwatched') ? ['environment:values'] : []),
      ...(effects.includes('variable-names') ? ['environment:names'] : []),
    ];
    for (const name of names) table.set(name, this.valueOf(name, env));
    return Object.fromEntries([...table].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  valueOf(name: string, env: Environment): string {
    const [kind, subject] = splitInput(name);
    const set = (): string[] =>
      Object.keys(env)
        .filter((each) => env[each] !== undefined)
        .sort();
    if (kind === 'variable') return this.#variable(subject, env);
    if (kind === 'environment')
      return sha1(
        set()
          .map((each) => (subject === 'names' ? each : this.#variable(each, env)))
          .join('\0'),
      );
    if (kind === 'collection') return this.#suppliers(subject);
    if (kind === 'checkout')
      return subject === 'path' ? sha1(this.#workspace.root) : this.#hashes.of(IDENTITY_FILE);
    const [place, folder] = this.#places.find(([each]) => isWithin(subject, each)) ?? [];
    try {
      return this.#pathValue(kind, place === undefined ? subject : folder + subject.slice(place.length));
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      return 'unreadable';
    }
  }

  #subjectOf(kind: PathKind, path: string): string | undefined {
    const { root } = this.#workspace;
    const probe = kind !== 'file' && kind !== 'list';
    // Making a path complete walks through the folders above the checkout.
    if (probe && (isWithin(root, path) || path === '/')) return undefined;
    const [place, folder = ''] = this.#places.find(([, each]) => isWithin(path, each)) ?? [];
    const local = workspacePath(root, path);
    const { linksFiles } = this.#installation.toolchain;
    if (TABLES.test(path) && (place || isWithin(local, ADDON_FOLDER) || linksFiles.includes(path)))
      return undefined;
    if (isWithin(local, PROGRAMS_FOLDER)) return undefined;
    return place === undefined ? local : place + path.slice(folder.length);
  }

  /** Hashed, since results are shared and a variable may hold a secret. */
  #variable(name: string, env: Environment): string {
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    return value === undefined ? '' : sha1(`${name}=${value.replaceAll(this.#workspace.root, '\0')}`);
  }

  #suppliers(collection: string): string {
    const known = this.#collections.get(collection);
    if (known) return known;
    const own = this.#workspace.projects
      .filter((each) => each.collection === collection)
      .map(({ root }) => root);
    const installed = this.#installation
      .foldersOf(collection)
      .map((folder) => this.#subjectOf('list', folder));
    const hash = sha1(JSON.stringify([own, installed]));
    this.#collections.set(collection, hash);
    return hash;
  }

  #pathValue(kind: string, path: string): string {
    if (kind === 'file') return this.#hashes.of(path);
    const absolute = this.#hashes.absolute(path);
    const stats = this.#hashes.stat(path);
    switch (kind) {
      case 'kind':
        return stats ? (stats.isDirectory() ? 'folder' : 'file') : '';
      case 'size':
        return stats?.isFile() ? String(stats.size) : '';
      case 'mode':
        return stats ? String(stats.mode & 0o7777) : '';
      case 'link':
        return this.#hashes.stat(join(absolute, '..'))?.isDirectory() &&
          lstatSync(absolute, { throwIfNoEntry: false })?.isSymbolicLink()
          ? sha1(readlinkSync(absolute, 'buffer'))
          : '';
      case 'time':
        return stats ? String(Math.floor(stats.mtimeMs / 1000)) : '';
      case 'list':
        return stats?.isDirectory() ? listValue(readdirSync(absolute)) : '';
      default:
        return 'unknown';
    }
  }
}
