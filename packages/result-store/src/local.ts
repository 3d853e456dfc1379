// The store's folder: v1/AB/ADDRESS, one sealed file for each address. A file's time says when it was last used.
// There is no lock: a file appears whole, and whoever finds one gone has a miss.
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { FORMAT, seal, unseal, type Backend } from './seal.ts';
import { sizeLimit, storeFolder } from './settings.ts';

export interface Usage {
  files: number;
  bytes: number;
}

/** The folder is measured each time that this share of its limit has been added, and cut to leave room for it. */
const SLACK = 0.1;
/** A half-written file of this age has lost its writer. */
const ABANDONED_MILLISECONDS = 3_600_000;

export class LocalStore implements Backend {
  readonly folder: string;
  readonly limit: number;
  readonly #warn: (text: string) => void;
  #writable = true;
  #added = 0;

  constructor(root: string, env: NodeJS.ProcessEnv, warn: (text: string) => void) {
    this.folder = storeFolder(root, env);
    this.limit = sizeLimit(env);
    this.#warn = warn;
  }

  async get(address: string): Promise<Buffer | undefined> {
    const file = this.#fileOf(address);
    const sealed = existsSync(file) ? quietly(() => readFileSync(file)) : undefined;
    const body = sealed && unseal(address, sealed);
    if (body === 'damaged') quietly(() => rmSync(file));
    else if (body) quietly(() => utimesSync(file, new Date(), new Date()));
    return body === 'damaged' ? undefined : body;
  }

  async put(address: string, body: Uint8Array): Promise<'taken' | undefined> {
    if (await this.get(address)) return 'taken';
    this.replace(address, body);
    return undefined;
  }

  /** Whether this process has added anything since it last settled. */
  get hasGrown(): boolean {
    return this.#added > 0;
  }

  replace(address: string, body: Uint8Array): void {
    if (!this.#writable) return;
    try {
      writeAtomically(this.#fileOf(address), seal(address, body));
      this.#added += body.length;
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      this.#warn(`nothing is added to the store at ${this.folder} (${errorCode(error)})`);
      this.#writable = false;
    }
  }

  usage(): Usage {
    return sum(this.#files());
  }

  /** Drops the least recently used until `bytes` at most are left. Says what went. */
  prune(bytes = this.limit): Usage {
    const files = this.#files().sort((a, b) => b.used - a.used);
    let kept = 0;
    const doomed = files.filter(({ path, size, used }) =>
      path.endsWith('.tmp') ? Date.now() - used > ABANDONED_MILLISECONDS : (kept += size) > bytes,
    );
    for (const { path } of doomed) rmSync(path, { force: true });
    return sum(doomed);
  }

  /** Keeps to the limit. Every process notes what it has added, so that few of them have to measure the folder. */
  settle(): void {
    const added = this.#added;
    if (added === 0) return;
    this.#added = 0;
    const tally = join(this.folder, `v${FORMAT}`, 'added');
    quietly(() => {
      appendFileSync(tally, `${added}\n`);
      const total = readFileSync(tally, 'utf8')
        .split('\n')
        .reduce((all, line) => all + (Number(line) || 0), 0);
      if (total < this.limit * SLACK) return;
      rmSync(tally, { force: true });
      this.prune(this.limit * (1 - SLACK));
    });
  }

  #fileOf(address: string): string {
    return join(this.folder, `v${FORMAT}`, address.slice(0, 2), address);
  }

  /** Of every format, and nothing else that the folder may hold. */
  #files(): { path: string; size: number; used: number }[] {
    const inside = (folder: string, pattern: RegExp): string[] =>
      (quietly(() => readdirSync(folder)) ?? [])
        .filter((name) => pattern.test(name))
        .map((name) => join(folder, name));
    return inside(this.folder, /^v\d+$/)
      .flatMap((folder) => inside(folder, /^[\da-f]{2}$/))
      .flatMap((folder) => inside(folder, /^[\da-f]{64}$|^\.[\da-f]{48}\..*\.tmp$/))
      .flatMap((path) => {
        const stats = statSync(path, { throwIfNoEntry: false });
        return stats?.isFile() ? { path, size: stats.size, used: stats.mtimeMs } : [];
      });
  }
}

function sum(files: { size: number }[]): Usage {
  return { files: files.length, bytes: files.reduce((all, { size }) => all + size, 0) };
}

/** A folder that is read-only, or that another process is pruning, must not stop a build. */
function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
