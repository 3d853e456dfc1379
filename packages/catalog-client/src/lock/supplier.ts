import { resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { contentHash, sourcesOf, type Content } from '../content/content.ts';
import { describe } from '../content/describe.ts';
import { describeLfsPointers, refuseBinary } from '../content/inspect.ts';
import {
  isRelativeSource,
  placeOf,
  showCatalog,
  sourceIn,
  type Catalogs,
  type CatalogEntry,
  type Listing,
} from '../fetch/catalogs.ts';
import type { Download, Expected } from '../fetch/downloader.ts';
import { NotFoundError } from '../fetch/faults.ts';
import { isRemote, parseSource, showPlace, withoutSecrets, type Source } from '../source.ts';
import { LOCK_FILE, type LockedPackage, type Pin } from './lock.ts';

/** Keeps packed packages by their `sha256`, or for the distribution by their name and release. */
export interface ArchiveCache {
  get(id: string): Promise<Buffer | undefined>;
  put(id: string, archive: Buffer): Promise<void>;
}

/** Where a mirror keeps a package. */
export const mirroredFile = (name: string, { sha256 }: Pick<Pin, 'sha256'>): string =>
  `archives/${sha256}/${name}.tgz`;

/** Pins packages, and later gets exactly what was pinned. */
export class Supplier {
  readonly catalogs: Catalogs;
  /** About the packages that have been pinned. */
  readonly warnings = new Set<string>();
  readonly #root: string;
  readonly #cache: ArchiveCache;

  constructor(root: string, catalogs: Catalogs, cache: ArchiveCache) {
    this.catalogs = catalogs;
    this.#root = root;
    this.#cache = cache;
  }

  async pinListed(name: string, entry: CatalogEntry, listing: Listing): Promise<Pin> {
    const { source } = listing;
    const download = await this.catalogs.downloader.download(
      sourceIn(entry.catalog, source),
      expectedBy(entry, listing),
    );
    return { ...(await this.#pin(name, download)), source: recordedSource(source) };
  }

  /** `source` is a URL, or a path from the workspace. */
  async pinWritten(name: string, source: string): Promise<Pin> {
    const download = await this.catalogs.downloader.download(this.#written(source));
    return { ...(await this.#pin(name, download)), source: withoutSecrets(source) };
  }

  /** From the cache, else from a mirror, else from its source. `written` is that source with its secrets. */
  async obtain(name: string, pin: Pin, origin: LockedPackage['origin'], written?: string): Promise<Content> {
    const cached = await unpacked(await this.#cache.get(pin.sha256), pin);
    if (cached) return cached;
    const urls = await this.catalogs.urls();
    for (const catalog of urls.filter(({ protocol }) => protocol === 'file:')) {
      const file = placeOf(new URL(mirroredFile(name, pin), catalog));
      const archive = await this.catalogs.downloader.readIfPresent(file);
      const content = await unpacked(archive, pin);
      if (content) return this.#keep(name, content, pin.sha256);
      if (archive) throw changed(String(file), 'delete it, and run `plt pkg mirror` again');
    }
    const content = await this.#download(name, pin, await this.#sourcesOf(name, pin, origin, written));
    return this.#keep(name, content, pin.sha256);
  }

  /** A package of this release's distribution, with any bytecode that it ships. */
  async fromRelease(name: string): Promise<Content> {
    const { readTar, writeTar } = await import('../content/tar.ts');
    const { racketVersion, downloader } = this.catalogs;
    const cached = await this.#cache.get(`${name} ${racketVersion}`);
    if (cached) return readTar(cached, name);
    const entry = await this.catalogs.forRelease().lookUp(name);
    if (!entry) throw await this.catalogs.notFound();
    const listing = entry.versions.get(racketVersion) ?? entry;
    const { content } = await downloader.download(
      sourceIn(entry.catalog, listing.source),
      expectedBy(entry, listing),
    );
    await this.#cache.put(`${name} ${racketVersion}`, writeTar(content, name));
    return content;
  }

  async #pin(name: string, { content: all, commit, checksum }: Download): Promise<Pin> {
    refuseBinary(name, all);
    const content = sourcesOf(all);
    const pointers = describeLfsPointers(content);
    if (pointers) this.warnings.add(`the package \`${name}\` ${pointers}`);
    const sha256 = contentHash(content);
    const description = describe(name, content);
    await this.#keep(name, content, sha256);
    return { ...description, commit, checksum, sha256 };
  }

  async #keep(name: string, content: Content, sha256: string): Promise<Content> {
    await this.#cache.put(sha256, (await import('../content/tar.ts')).writeTar(content, name));
    return content;
  }

  async #sourcesOf(
    name: string,
    { source }: Pin,
    origin: LockedPackage['origin'],
    written?: string,
  ): Promise<Source[]> {
    if (source !== undefined && origin === 'deps')
      return [this.#written(written && withoutSecrets(written) === source ? written : source)];
    if (source !== undefined)
      return isRemote(source)
        ? [parseSource(source)]
        : (await this.catalogs.urls()).map((url) => sourceIn(url, source));
    const entry = await this.catalogs.lookUp(name);
    const listed =
      entry &&
      [entry.versions.get(this.catalogs.racketVersion) ?? [], entry, ...entry.versions.values()].flat();
    return [...new Set(listed?.map((each) => each.source))].flatMap((each) =>
      entry ? sourceIn(entry.catalog, each) : [],
    );
  }

  /** From the first source that has it. Otherwise tells of the first one that had something else. */
  async #download(name: string, pin: Pin, sources: Source[]): Promise<Content> {
    const faults: UserError[] = [];
    for (const source of sources) {
      const checksum = source.kind === 'git' ? pin.commit : pin.checksum;
      try {
        const expected = checksum === undefined ? undefined : { checksum, by: LOCK_FILE };
        const content = sourcesOf((await this.catalogs.downloader.download(source, expected)).content);
        if (contentHash(content) === pin.sha256) return content;
        throw changed('place' in source ? showPlace(source.place) : (pin.source ?? name));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        faults.push(error);
      }
    }
    throw (
      faults.find((fault) => !(fault instanceof NotFoundError)) ??
      faults[0] ??
      (await this.catalogs.notFound())
    );
  }

  #written(source: string): Source {
    return parseSource(isRemote(source) ? source : resolve(this.#root, source));
  }
}

/** What the lock says of a catalog's source. Where that is nothing, a build asks the catalog again. */
export function recordedSource(source: string): string | undefined {
  return isRelativeSource(source) || (isRemote(source) && withoutSecrets(source) === source)
    ? source
    : undefined;
}

function expectedBy({ catalog }: CatalogEntry, { checksum }: Listing): Expected | undefined {
  return checksum === undefined ? undefined : { checksum, by: `the catalog ${showCatalog(catalog)}` };
}

async function unpacked(archive: Buffer | undefined, { sha256 }: Pin): Promise<Content | undefined> {
  if (!archive) return undefined;
  const { readTar } = await import('../content/tar.ts');
  const content = await readTar(archive, sha256).catch(() => undefined);
  return content && contentHash(content) === sha256 ? content : undefined;
}

function changed(place: string, hint?: string): UserError {
  return new UserError(`${place} has changed: its files are not those that ${LOCK_FILE} pins`, { hint });
}
