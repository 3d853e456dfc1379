import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, type Dirent } from 'node:fs';
import { posix } from 'node:path';
import { join, realPath, resolve } from '@plt/system';
import { errorCode } from '@plt/user-error';
import type { FileHashes } from './file-hashes.ts';
import { ancestors, child, isMisnamed, parentOf } from './paths.ts';

export interface Listing {
  files: Set<string>;
  folders: Set<string>;
}

export interface MountedFile {
  hash: string;
  content: Uint8Array;
}

const HEAD_BYTES = 2048;

/** macOS also takes a letter with an accent for the same letter followed by that accent. */
const folded = (name: string): string => name.normalize().toUpperCase();

const emptyListing = (): Listing => ({ files: new Set(), folders: new Set() });

/** One look at the workspace's files, in which an archive can stand in for the folder it unpacks to. */
export class SourceTree {
  readonly root: string;
  readonly #hashes: FileHashes;
  readonly #listings = new Map<string, Listing>();
  readonly #seen = new Map<string, string>();
  readonly #mounted = new Map<string, Uint8Array>();
  readonly #heads = new Map<string, string>();
  readonly #faults = new Map<string, string>();
  readonly #links = new Set<string>();
  #hasMounts = false;

  constructor(hashes: FileHashes) {
    this.root = hashes.root;
    this.#hashes = hashes;
  }

  /** Names in sorted order. Symbolic links count as what they point to, unless they loop. */
  list(directory: string): Listing {
    let listing = this.#listings.get(directory);
    if (!listing) this.#listings.set(directory, (listing = this.#readFolder(directory)));
    return listing;
  }

  has(file: string): boolean {
    return this.list(parentOf(file)).files.has(file.slice(file.lastIndexOf('/') + 1));
  }

  /** The listed file that a path opens. On a disk that ignores case, it can be spelt otherwise. */
  find(file: string): string | undefined {
    if (this.has(file)) return file;
    if (!existsSync(this.#hashes.absolute(file))) return undefined;
    const found = file.split('/').reduce<string | undefined>((directory, name) => {
      if (directory === undefined) return undefined;
      const { files, folders } = this.list(directory);
      const isListed = files.has(name) || folders.has(name);
      const listed = isListed ? name : [...files, ...folders].find((each) => folded(each) === folded(name));
      return listed && child(directory, listed);
    }, '.');
    return found !== undefined && this.has(found) ? found : undefined;
  }

  hasFolder(directory: string): boolean {
    return directory === '.' || this.list(posix.dirname(directory)).folders.has(posix.basename(directory));
  }

  /** The code of the error, such as `EACCES`, that makes a folder look empty. */
  faultIn(directory: string): string | undefined {
    this.list(directory);
    return this.#faults.get(directory);
  }

  /** Whether a listed file is a symbolic link, or is reached through one. */
  isLinked(file: string): boolean {
    return this.#links.size > 0 && [...ancestors(file)].some((path) => this.#links.has(path));
  }

  /** The empty string if there is no such file. */
  hash(file: string): string {
    let hash = this.#seen.get(file);
    if (hash === undefined) this.#seen.set(file, (hash = this.has(file) ? this.#hashes.of(file) : ''));
    return hash;
  }

  read(file: string): Uint8Array {
    // Hashed first, so that `isCurrent` knows of every file that was read.
    this.hash(file);
    return this.#mounted.get(file) ?? readFileSync(this.#hashes.absolute(file));
  }

  /** The start of a file that may be large, a character for each byte. Empty if it cannot be read. */
  head(file: string): string {
    let head = this.#heads.get(file);
    if (head === undefined) this.#heads.set(file, (head = this.#readHead(file)));
    return head;
  }

  /** Where a path leads, once every link is followed. */
  realPath(path: string): string {
    const absolute = this.#hashes.absolute(path);
    return this.isLinked(path) && this.#hashes.stat(path) ? realPath(absolute) : resolve(absolute);
  }

  /** Whether every folder and file that has been looked at is still as it was. */
  isCurrent(): boolean {
    const same = (a: Set<string>, b: Set<string>): boolean =>
      a.size === b.size && [...a].every((name) => b.has(name));
    if (this.#hasMounts) return false;
    for (const [directory, { files, folders }] of this.#listings) {
      const now = this.#readFolder(directory);
      if (!same(files, now.files) || !same(folders, now.folders)) return false;
    }
    for (const [file, hash] of this.#seen) if (this.#hashes.of(file) !== hash) return false;
    for (const [file, head] of this.#heads) if (this.#readHead(file) !== head) return false;
    return true;
  }

  /**
   * Calls `visit` for `start` and for each subfolder that it returns, with the state that it gave that subfolder.
   * Each real folder is visited once, and by a link only if nothing else leads to it.
   */
  descend<State>(
    start: string,
    initial: State,
    visit: (directory: string, state: State) => [directory: string, state: State][],
  ): void {
    const visited = new Set<string>();
    const starts: [string, State][] = [[start, initial]];
    const enter = (directory: string, real: string, state: State): void => {
      if (visited.size === visited.add(real).size) return;
      for (const [path, inner] of visit(directory, state)) {
        if (this.#links.has(path)) starts.push([path, inner]);
        else enter(path, `${real}/${path.slice(path.lastIndexOf('/') + 1)}`, inner);
      }
    };
    for (const [directory, state] of starts) enter(directory, this.realPath(directory), state);
  }

  /** Every file under `directory`, but for those in folders that `enters` turns down. */
  walk(directory: string, enters: (name: string, path: string) => boolean = () => true): string[] {
    const found: string[] = [];
    this.descend(directory, undefined, (folder) => {
      const { files, folders } = this.list(folder);
      for (const name of files) found.push(child(folder, name));
      return [...folders]
        .filter((name) => enters(name, child(folder, name)))
        .map((name) => [child(folder, name), undefined]);
    });
    return found;
  }

  /** Shows `files`, named from `directory`, in place of whatever is there. */
  mount(directory: string, files: ReadonlyMap<string, MountedFile>): void {
    this.#hasMounts = true;
    const listings = new Map([[directory, emptyListing()]]);
    for (const name of [...files.keys()].sort()) {
      const path = child(directory, name);
      for (const entry of ancestors(path)) {
        if (entry === directory) break;
        const parent = listings.get(posix.dirname(entry)) ?? emptyListing();
        listings.set(posix.dirname(entry), parent);
        parent[entry === path ? 'files' : 'folders'].add(posix.basename(entry));
      }
    }
    for (const [name, { hash, content }] of files) {
      this.#seen.set(child(directory, name), hash);
      this.#mounted.set(child(directory, name), content);
    }
    for (const [path, { files, folders }] of listings) {
      this.#listings.set(path, { files, folders: new Set([...folders].sort()) });
    }
  }

  #readFolder(directory: string): Listing {
    const listing = emptyListing();
    for (const entry of this.#entries(directory).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = child(directory, entry.name);
      if (entry.isSymbolicLink()) this.#links.add(path);
      const kind = entry.isSymbolicLink() ? this.#hashes.stat(path) : entry;
      if (kind?.isFile()) listing.files.add(entry.name);
      else if (kind?.isDirectory() && !(entry.isSymbolicLink() && this.#loops(path))) {
        listing.folders.add(entry.name);
      }
    }
    return listing;
  }

  #readHead(file: string): string {
    const mounted = this.#mounted.get(file);
    if (mounted) return Buffer.from(mounted.subarray(0, HEAD_BYTES)).toString('latin1');
    let descriptor: number | undefined;
    try {
      const head = Buffer.allocUnsafe(HEAD_BYTES);
      descriptor = openSync(this.#hashes.absolute(file), 'r');
      return head.toString('latin1', 0, readSync(descriptor, head));
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      return '';
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  #entries(directory: string): Dirent[] {
    try {
      return readdirSync(this.#hashes.absolute(directory), { withFileTypes: true });
    } catch (error) {
      const code = errorCode(error);
      if (code === undefined) throw error;
      if (code === 'EACCES' || isMisnamed(directory)) this.#faults.set(directory, code);
      return [];
    }
  }

  #loops(link: string): boolean {
    const real = (path: string): string => join(realPath(this.#hashes.absolute(path)), '/');
    const target = real(link);
    return [...ancestors(posix.dirname(link))].some((folder) => real(folder).startsWith(target));
  }
}
