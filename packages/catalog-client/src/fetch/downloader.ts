import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { Budget } from '@plt/archive-format/rules';
import { errorCode, UserError } from '@plt/user-error';
import { Collector } from '../content/collector.ts';
import { digest, type Content } from '../content/content.ts';
import { readFolder } from '../content/folder.ts';
import { itemsOf, readAll, textOf } from '@plt/sexp';
import { withoutSecrets, type Source } from '../source.ts';
import { NotFoundError } from './faults.ts';
import type { Commit } from './git.ts';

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
  readonly #commits = new Map<string, Promise<Commit>>();
  readonly #queue: (() => void)[] = [];
  #free = MOST_AT_ONCE;

  /** Temporary files go in `scratch`. */
  constructor(env: NodeJS.ProcessEnv, scratch: string) {
    this.#env = env;
    this.#scratch = scratch;
  }

  /** The bytes at a URL or a path. Throws a `NotFoundError` if there are none. */
  async read(place: URL | string): Promise<Buffer> {
    if (typeof place !== 'string')
      return this.#inTurn(async () => (await import('./http.ts')).get(place, this.#env));
    const stats = statOf(place);
    if (!stats?.isFile()) throw new NotFoundError(`there is no file ${place}`);
    new Budget(place).spend('memory', stats.size, () => 'the file');
    return readFileSync(place);
  }

  readIfPresent(place: URL | string): Promise<Buffer | undefined> {
    return this.read(place).catch((error: unknown) =>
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
          (await import('./git.ts')).fetchCommit(repository, ref, folder, this.#env),
        ),
      );
    this.#commits.set(key, commit);
    return commit;
  }

  async #archive(place: URL | string, expected: Expected | undefined): Promise<Download> {
    const origin = withoutSecrets(String(place));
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
        `${place.pathname.replace(/\/$/, '')}/${path.split('/').map(encodeURIComponent).join('/')}`,
        place,
      );
    const origin = withoutSecrets(at('MANIFEST').href);
    const listed = itemsOf(readAll((await this.read(at('MANIFEST'))).toString(), origin)[0])?.map(textOf);
    if (!listed?.every((name) => name !== undefined))
      throw new UserError('this is not a list of file names', { location: { file: origin } });
    const collector = new Collector(origin);
    const paths = listed.map((name) => collector.admit(name, 0));
    for (const path of paths) {
      const bytes = await this.read(at(path));
      collector.addFile(collector.admit(path, bytes.length), bytes);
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
