// A catalog answers `pkg/NAME` with a hash table: on a server, or as a file in a folder.
import { existsSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { INVALID_URL_HINT, parseUrl, showUrl } from '@plt/http-client';
import { itemsOf, Reader, symbolName, textOf, type Datum } from '@plt/sexp';
import { fromNative, isAbsolute, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import {
  isPackageName,
  isRemote,
  LOGIN_WITHOUT_SCHEME,
  parseSource,
  showPlace,
  type Source,
} from '../source.ts';
import type { Downloader } from './downloader.ts';
import type { SizeLimit } from './http.ts';

/** What is read takes some sixty times its size in memory. */
const limitOf = (what: string, mebibytes: number): SizeLimit => ({
  maxBytes: mebibytes * 2 ** 20,
  maxBytesHint: `${what} may have ${mebibytes} MiB at most; check that this is a catalog`,
});
export const ENTRY_LIMIT = limitOf("a catalog's entry", 1);
export const TABLE_LIMIT = limitOf("a catalog's table of all entries", 16);

/** Where a catalog says that a package is. */
export interface Listing {
  /** As the catalog wrote it. */
  source: string;
  checksum: string | undefined;
}

export interface CatalogEntry extends Listing {
  catalog: URL;
  /** What it lists instead for certain versions of Racket. */
  versions: Map<string, Listing>;
  /** It comes with Racket, and differs from release to release. */
  inDistribution: boolean;
}

/** A catalog's URL, from a URL or from a folder that is relative to `base`. */
export function catalogUrl(text: string, base: string): URL {
  if (!/^[a-z+]+:\/\//i.test(text) && !LOGIN_WITHOUT_SCHEME.test(text))
    return pathToFileURL(`${resolve(base, text)}/`);
  const url = /^(https?:\/\/|file:\/\/(localhost)?\/)/.test(text) ? parseUrl(text) : undefined;
  if (!url)
    throw new UserError(`the catalog ${showUrl(text)} is not an HTTP, HTTPS or file URL`, {
      hint: text.includes('@') ? INVALID_URL_HINT : undefined,
    });
  if (url.protocol === 'file:' && !url.pathname.endsWith('/')) url.pathname += '/';
  return url;
}

export const isRelativeSource = (source: string): boolean =>
  !source.includes('://') && !isRemote(source) && !isAbsolute(source) && !isPackageName(source);

/** What a source that a catalog gives stands for. */
export function sourceIn(catalog: URL, source: string): Source {
  return parseSource(isRelativeSource(source) ? new URL(source, catalog).href : source);
}

export const placeOf = (url: URL): URL | string =>
  url.protocol === 'file:' ? fromNative(fileURLToPath(url)) : url;
export const showCatalog = (url: URL): string => showPlace(placeOf(url));

/** Several catalogs, of which the first that has a package wins. */
export class Catalogs {
  readonly downloader: Downloader;
  readonly racketVersion: string;
  readonly #configured: () => Promise<URL[]>;
  #urls: Promise<URL[]> | undefined;

  constructor(configured: () => Promise<URL[]>, downloader: Downloader, racketVersion: string) {
    this.#configured = configured;
    this.downloader = downloader;
    this.racketVersion = racketVersion;
  }

  urls(): Promise<URL[]> {
    return (this.#urls ??= this.#configured());
  }

  /** The same catalogs with this release's first. A mirror has that one in a folder named for the version. */
  forRelease(): Catalogs {
    const ordered = async (): Promise<URL[]> => {
      const urls = await this.urls();
      const mirrored = urls
        .map((url) => new URL(`${this.racketVersion}/`, url))
        .filter((url) => url.protocol === 'file:' && existsSync(url));
      return [...new Set([...mirrored, ...urls.filter((url) => this.#isOfRelease(url)), ...urls])];
    };
    return new Catalogs(ordered, this.downloader, this.racketVersion);
  }

  async notFound(): Promise<UserError> {
    const asked = (await this.urls()).map(showCatalog).join(', ') || 'none is configured';
    return new UserError(`no catalog has it (${asked})`, {
      hint: 'check the name, and the catalogs: PLT_CATALOGS, or the `catalogs` option',
    });
  }

  /** A catalog that cannot be asked is an error: passing over it could give another's package of that name. */
  async lookUp(name: string): Promise<CatalogEntry | undefined> {
    for (const catalog of (await this.urls()).flatMap(readingsOf)) {
      const url = new URL(`pkg/${name}`, catalog);
      if (catalog.protocol === 'file:') checkFolder(catalog);
      else url.search = `${catalog.search}${catalog.search && '&'}version=${this.racketVersion}`;
      const table = tableIn(await this.downloader.readIfPresent(placeOf(url), ENTRY_LIMIT), url);
      if (table) return this.#entryOf(table, catalog, name);
    }
    return undefined;
  }

  #entryOf(table: Datum, catalog: URL, name: string): CatalogEntry {
    const listing = (overrides: Datum | undefined): Listing => {
      const value = (key: string): string | undefined => textOf(field(overrides, key) ?? field(table, key));
      const source = value('source');
      if (source) return { source, checksum: value('checksum')?.trim() || undefined };
      throw new UserError(`the catalog ${showCatalog(catalog)} gives no source for \`${name}\``);
    };
    const versions = field(table, 'versions');
    const tags = itemsOf(field(table, 'tags'))?.map(textOf) ?? [];
    return {
      ...listing(field(versions, 'default')),
      catalog,
      versions: new Map(
        (versions?.type === 'hash' ? versions.entries : []).flatMap(([key, overrides]) =>
          key.type === 'string' ? [[key.value, listing(overrides)]] : [],
        ),
      ),
      inDistribution: tags.includes('main-distribution') || this.#isOfRelease(catalog),
    };
  }

  /** The catalog of a release or a snapshot ends in `VERSION/catalog/` or `snapshots/NAME/catalog/`. */
  #isOfRelease({ pathname }: URL): boolean {
    const [, before, parent] = /([^/]*)\/([^/]+)\/catalog\/$/.exec(pathname) ?? [];
    return parent === this.racketVersion || before === 'snapshots';
  }
}

/** Racket drops the last part of a URL that has no final slash. Whoever wrote one most likely meant a folder. */
function readingsOf(catalog: URL): URL[] {
  return catalog.pathname.endsWith('/')
    ? [catalog]
    : [new URL(`${catalog.pathname}/${catalog.search}`, catalog), catalog];
}

function checkFolder(catalog: URL): void {
  const folder = fileURLToPath(catalog);
  if (/\.sqlite[/\\]$/.test(folder))
    throw new UserError(
      `the catalog ${folder.slice(0, -1)} is a database, and only servers and folders are read`,
      {
        hint: 'make a folder of it with `raco pkg catalog-copy`',
      },
    );
  if (!existsSync(folder)) throw new UserError(`there is no catalog at ${folder}`);
}

/** A server may answer `#f` for a name that it does not have. */
function tableIn(bytes: Buffer | undefined, url: URL): Datum | undefined {
  const datum = bytes && new Reader(bytes.toString(), { file: showCatalog(url) }).read();
  if (!bytes || (datum?.type === 'boolean' && !datum.value)) return undefined;
  if (datum?.type === 'hash') return datum;
  throw new UserError("this is not a catalog's entry for a package", {
    location: { file: showCatalog(url) },
  });
}

export function field(table: Datum | undefined, name: string): Datum | undefined {
  return table?.type === 'hash' ? table.entries.find(([key]) => symbolName(key) === name)?.[1] : undefined;
}
