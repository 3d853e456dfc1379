import { posix } from 'node:path';
import { Budget, elementFault, quotePath } from '@plt/archive-format/rules';
import { UserError } from '@plt/user-error';
import { within, type Content, type PackageFile } from './content.ts';

const MOST_LINKS_IN_A_ROW = 16;

/** Gathers an archive's entries in memory, under the rules of `.plt` files. A link becomes a copy of its target. */
export class Collector {
  readonly #origin: string;
  readonly #budget: Budget;
  readonly #files = new Map<string, PackageFile>();
  readonly #links = new Map<string, string>();
  readonly #tops = new Set<string>();

  constructor(origin: string) {
    this.#origin = origin;
    this.#budget = new Budget(origin);
  }

  /** Checks an entry before its bytes are read. Gives its path in normal form. */
  admit(written: string, size: number): string {
    const parts = written.split('/').filter((part) => part !== '' && part !== '.');
    const fault = written.startsWith('/') ? 'is absolute' : parts.map(elementFault).find(Boolean);
    if (fault) throw this.#refusal(written, `its path ${fault}`);
    const entry = (): string => quotePath(parts);
    this.#budget.check('depth', parts.length, entry);
    this.#budget.spend('entries', 1, entry);
    this.#budget.spend('size', size, entry);
    this.#budget.spend('memory', size + written.length, entry);
    if (parts[0] !== undefined) this.#tops.add(parts[0]);
    return parts.join('/');
  }

  addFile(path: string, bytes: Uint8Array, mode = 0): void {
    this.#files.set(path, { bytes, executable: (mode & 0o100) !== 0 });
  }

  /** `target` is relative to the link's folder. */
  addLink(path: string, target: string): void {
    this.#links.set(path, target);
  }

  /** The files in `folder`. Its links may lead anywhere in the archive. */
  finish(folder: string[] = []): Content {
    const prefix = folder.map((name) => `${name}/`).join('');
    for (const path of [...this.#files.keys(), ...this.#links.keys()]) this.#checkFolders(path);
    const content = new Map(this.#files);
    for (const link of this.#links.keys()) {
      if (!link.startsWith(prefix) && !prefix.startsWith(`${link}/`)) continue;
      for (const [path, file] of this.#copies(link, link, 0)) content.set(path, file);
    }
    return within(content, folder);
  }

  /** As `raco pkg` does, takes a lone folder to hold the package. */
  finishUnwrapped(): Content {
    const [top, ...others] = this.#tops;
    return this.finish(top !== undefined && others.length === 0 && !this.#files.has(top) ? [top] : []);
  }

  #checkFolders(path: string): void {
    if (path === '') throw this.#refusal(path, 'it is a file without a name');
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      if (this.#links.has(folder)) throw this.#refusal(path, 'it would be written through a link');
      if (this.#files.has(folder)) throw this.#refusal(path, 'one name is both a file and a folder');
    }
  }

  /** What `link` leads to, as files at `place`. A link that leads to nothing gives none. */
  *#copies(link: string, place: string, depth: number): Generator<[string, PackageFile]> {
    const written = this.#links.get(link) ?? '';
    const target = posix.join(posix.dirname(link), written).replace(/\/$/, '');
    if (written.startsWith('/') || target.split('/')[0] === '..')
      throw this.#refusal(link, 'it is a link that leads out of the archive');
    if (depth > MOST_LINKS_IN_A_ROW || target === '.' || link.startsWith(`${target}/`))
      throw this.#refusal(link, 'it is a link that leads back to itself');
    const moved = (path: string): string | undefined =>
      path === target || path.startsWith(`${target}/`) ? place + path.slice(target.length) : undefined;
    for (const [path, file] of this.#files) {
      const copy = moved(path);
      if (copy !== undefined) yield [this.admit(copy, file.bytes.length), file];
    }
    for (const path of this.#links.keys()) {
      const copy = moved(path);
      if (copy !== undefined) yield* this.#copies(path, this.admit(copy, 0), depth + 1);
    }
  }

  #refusal(path: string, reason: string): UserError {
    return new UserError(`refused the entry ${quotePath([path])}: ${reason}`, {
      location: { file: this.#origin },
    });
  }
}
