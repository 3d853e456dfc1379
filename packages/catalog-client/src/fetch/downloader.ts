import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, type Stats } from 'node:fs';
import { Budget } from '@plt/archive-format/rules';
import { showUrl, type HttpClient } from '@plt/http-client';
import { join } from '@plt/system';
import { errorCode, UserError } from '@plt/user-error';
import { Collector } from '../content/collector.ts';
import { digest, type Content } from '../content/content.ts';
import { readFolder } from '../content/folder.ts';
import { filesInManifest } from '../content/manifest.ts';
import { showPlace, type Source } from '../source.ts';
import { NotFoundError } from './faults.ts';
import type { Commit, Login } from './git.ts';
import { get, httpClient, type SizeLimit } from './http.ts';

export interface Download {
  content: Content;
  commit?: string;
  /** The SHA-1 of an archive. */
  checksum?: string;
}

/** What a download must be, and who says so. */
export interface Expected {
  /** A commit, or the SHA-1 of an archive. */
  checksum: string;
  by: string;
}

const MOST_AT_ONCE = 8;

/** Gets files and packages. A commit is fetched once, however many packages it holds. */
export class Downloader {
  readonly #env: NodeJS.ProcessEnv;
  readonly #scratch: string;
  readonly #askLogins: () => Promise<Login[]>;
  readonly #commits = new Map<string, Promise<Commit>>();
  readonly #queue: (() => void)[] = [];
  #free = MOST_AT_ONCE;
  #client: HttpClient | undefined;
  #logins: Promise<Login[]> | undefined;

  /** Temporary files go in `scratch`. `askLogins` is called if a repository refuses git's own credentials. */
  constructor(env: NodeJS.ProcessEnv, scratch: string, askLogins = async (): Promise<Login[]> => []) {
    this.#askLogins = askLogins;
    this.#env = env;
    this.#scratch = scratch;
  }

  /** The bytes at a URL or a path. Throws a `NotFoundError` if there are none. */
  async read(place: URL | string, limit?: SizeLimit): Promise<Buffer> {
    if (typeof place !== 'string')
      return this.#inTurn(() => get((this.#client ??= httpClient(this.#env)), place, limit));
    const stats = statOf(place);
    if (!stats?.isFile()) throw new NotFoundError(`there is no file ${place}`);
    if (limit && stats.size > limit.maxBytes)
      throw new UserError(`${place} passes the limit of ${limit.maxBytes} bytes`, {
        hint: limit.maxBytesHint,
      });
    new Budget(place).spend('memory', stats.size, () => 'the file');
    return readFileSync(place);
  }

  readIfPresent(place: URL | string, limit?: SizeLimit): Promise<Buffer | undefined> {
    return this.read(place, limit).catch((error: unknown) =>
      error instanceof NotFoundError ? undefined : Promise.reject(error),
    );
  }

  /** Paths in `source` are absolute. */
  async download(source: Source, expected?: Expected): Promise<Download> {
    if (source.kind === 'name') throw new UserError(`the source \`${source.name}\` is only another name`);
    if (source.kind === 'git') {
      const commit = await this.#commit(
        source.repository,
        expected ? commitIn(expected) : (source.ref ?? 'HEAD'),
      );
      return { content: commit.contentOf(source.path), commit: commit.id };
    }
    const { kind, place } = source;
    if (kind === 'archive') return this.#archive(place, expected ?? (await this.#checksumBeside(place)));
    if (typeof place !== 'string') return { content: await this.#remoteFolder(place) };
    if (!statOf(place)?.isDirectory()) throw new NotFoundError(`there is no folder ${place}`);
    return { content: readFolder(place) };
  }

  #commit(repository: string, ref: string): Promise<Commit> {
    const key = `${repository} ${ref}`;
    const commit =
      this.#commits.get(key) ??
      this.#inTurn(() =>
        this.#inScratch(async (folder) =>
          (await import('./git.ts')).fetchCommit(repository, ref, {
            scratch: folder,
            env: this.#env,
            logins: () => (this.#logins ??= this.#askLogins()),
          }),
        ),
      );
    this.#commits.set(key, commit);
    return commit;
  }

  async #archive(place: URL | string, expected: Expected | undefined): Promise<Download> {
    const origin = showPlace(place);
    const bytes = await this.read(place);
    const checksum = digest('sha1', bytes);
    if (expected && checksum !== expected.checksum.toLowerCase())
      throw new UserError(
        `${origin} has changed: its checksum is ${checksum}, but ${expected.by} has ${JSON.stringify(expected.checksum.slice(0, 64))}`,
      );
    const suffix = (typeof place === 'string' ? place : place.pathname).split('.').at(-1);
    try {
      if (suffix === 'zip')
        return { checksum, content: await (await import('../content/zip.ts')).readZip(bytes, origin) };
      if (suffix !== 'plt')
        return { checksum, content: await (await import('../content/tar.ts')).readTar(bytes, origin) };
      const { readPlt } = await import('../content/plt.ts');
      return { checksum, content: await this.#inScratch((folder) => readPlt(bytes, origin, folder)) };
    } catch (error) {
      if (error instanceof UserError || !(error instanceof Error) || 'syscall' in error) throw error;
      throw new UserError(`the archive is corrupt: ${error.message}`, { location: { file: origin } });
    }
  }

  /** Object stores answer 403 for a file that is not there, so any failure counts as none, as it does to Racket. */
  async #checksumBeside(place: URL | string): Promise<Expected | undefined> {
    const beside =
      typeof place === 'string'
        ? `${place}.CHECKSUM`
        : new URL(`${place.pathname}.CHECKSUM${place.search}`, place);
    const bytes = await this.read(beside).catch(() => undefined);
    return bytes && { checksum: bytes.toString().trim(), by: 'its .CHECKSUM file' };
  }

  /** A folder on a server lists its files in MANIFEST. */
  async #remoteFolder(place: URL): Promise<Content> {
    const at = (path: string): URL =>
      new URL(
        `${place.pathname.replace(/\/$/, '')}/${path.split('/').map(encodeURIComponent).join('/')}${place.search}`,
        place,
      );
    const origin = showUrl(at('MANIFEST'));
    const manifest = await this.read(at('MANIFEST')).catch((error: unknown) => {
      if (!(error instanceof NotFoundError)) throw error;
      throw new NotFoundError(error.reason, { hint: 'if this is a git repository, end its URL in .git' });
    });
    const collector = new Collector(origin);
    const paths = filesInManifest(manifest.toString(), origin).map((name) => collector.admit(name, 0));
    for (let start = 0; start < paths.length; start += MOST_AT_ONCE) {
      const some = paths.slice(start, start + MOST_AT_ONCE);
      const files = await Promise.all(some.map(async (path) => ({ path, bytes: await this.read(at(path)) })));
      for (const { path, bytes } of files) collector.addFile(collector.admit(path, bytes.length), bytes);
    }
    return collector.finish();
  }

  async #inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    mkdirSync(this.#scratch, { recursive: true });
    const folder = mkdtempSync(join(this.#scratch, 'fetch-'));
    return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
  }

  async #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#free-- <= 0) await new Promise<void>((resolve) => this.#queue.push(resolve));
    return work().finally(() => {
      this.#free++;
      this.#queue.shift()?.();
    });
  }
}

function commitIn({ checksum, by }: Expected): string {
  if (/^[\da-f]{7,40}$/i.test(checksum)) return checksum.toLowerCase();
  throw new UserError(
    `${by} has the checksum ${JSON.stringify(checksum.slice(0, 64))}, which is not a commit`,
  );
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}
