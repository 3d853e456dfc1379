import { LocalStore } from './local.ts';
import {
  insert,
  probe,
  readManifest,
  type Manifest,
  type ProbeEnd,
  type Reader,
  type Stored,
} from './probe.ts';
import { RemoteStore } from './remote.ts';
import { addressOf, contentAddress } from './seal.ts';

export interface Entry<Result> {
  /** A hash of each thing that the result was seen to use, by name. */
  inputs: Record<string, string>;
  /** Any JSON. */
  result: Result;
  /** The store never writes these anywhere. The caller decides which names it takes, and where they go. */
  files?: Record<string, Uint8Array>;
}

export interface Question {
  /** Any JSON: what is known before the work is done. */
  key: unknown;
  /** A guess at the rest, which lets a remote answer in one round trip. It vouches for nothing. */
  prediction?: unknown;
  /** The hash of a named input as it is now. It may be asked until `flush`. */
  current: Reader['current'];
  /** The caller knows that no other machine has this result, so the remote is not waited for. */
  novel?: boolean;
}

export interface Lookup<Result> {
  /** A result whose inputs are all as they are now. */
  found?: Required<Entry<Result>> & { files: Record<string, Buffer> };
  /** After a miss, the inputs that differ in the nearest result. None if the store has no result for the key. */
  differing: string[];
  /** After a miss, the files of that result. They were made from other inputs. */
  nearestFiles?: () => Promise<Record<string, Buffer> | undefined>;
  /** The miss is because the result that fits has been rejected. */
  rejected?: boolean;
  /** Keeps the result that was found from being found again on this machine. */
  reject(): Promise<void>;
  /** Ends once the local folder has it. Uploads go on until `flush`. */
  save(entry: Entry<Result>): Promise<void>;
}

export interface StoreOptions {
  /** Nothing is read or written. */
  bypass?: boolean;
  warn(text: string): void;
}

const REJECTED = Buffer.from('rejected');

/** Results by what they were made from: in a local folder, and in Nx's remote cache if there is one. */
export class Store {
  readonly #local: LocalStore | undefined;
  readonly #remote: RemoteStore | undefined;
  readonly #uploads = new Set<Promise<void>>();

  constructor(root: string, env: NodeJS.ProcessEnv, { bypass, warn }: StoreOptions) {
    if (bypass) return;
    const server = env.NX_SELF_HOSTED_REMOTE_CACHE_SERVER;
    this.#local = new LocalStore(root, env, warn);
    if (server && env.NX_SKIP_REMOTE_CACHE !== 'true' && env.NX_DISABLE_REMOTE_CACHE !== 'true')
      this.#remote = new RemoteStore(server, env.NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN, warn, env);
  }

  get isBypassed(): boolean {
    return this.#local === undefined;
  }

  get hasRemote(): boolean {
    return this.#remote !== undefined;
  }

  /** Starts fetching what `find` will want, for a question whose inputs are not settled yet. */
  async prefetch(question: Pick<Question, 'key' | 'prediction'>): Promise<void> {
    const remote = this.#remote;
    if (!remote) return;
    const [keyed, predicted] = startsOf(question);
    const first = remote.get(keyed);
    // An edit beneath it spoils the prediction, yet may leave the result as it is.
    const contents = readManifest((await remote.get(predicted ?? keyed)) ?? (await first))?.contents;
    if (contents && !(await this.#local?.get(contents))) await remote.get(contents);
  }

  async find<Result>(question: Question): Promise<Lookup<Result>> {
    const [local, remote] = [this.#local, this.#remote];
    const nothing = async (): Promise<void> => undefined;
    if (!local) return { differing: [], save: nothing, reject: nothing };
    const reader: Reader = {
      current: question.current,
      isRejected: (manifest) => this.#isRejected(manifest),
    };
    const [keyed, predicted] = startsOf(question);
    const near = await probe(local, keyed, reader);
    const starts = remote && !near.found ? [predicted ?? [], keyed].flat() : [];
    const far: ProbeEnd[] = [];
    if (remote && !question.novel) {
      for (const start of starts) void remote.get(start);
      for (const start of starts) if (!far.at(-1)?.found) far.push(await probe(remote, start, reader));
    }
    const keep = async (stored: Stored): Promise<void> => {
      for (const [index, start] of starts.entries()) {
        if (far[index]?.found) break;
        this.#upload(start, far[index], reader, stored);
      }
      if (near.address && !near.found) await insert(local, near.address, reader, stored);
    };
    const found = near.found ?? far.at(-1)?.found;
    if (found) await keep(found);
    const ends = found ? [] : [near, ...far];
    return {
      found: found && unpack(found),
      differing: ends.find((end) => end.differing.length > 0)?.differing ?? [],
      nearestFiles: async () => {
        const stored = await ends.find((end) => end.nearest)?.nearest?.();
        return stored && unpack(stored).files;
      },
      rejected: ends.some((end) => end.rejected),
      reject: async () => found && this.replaceMemo(['rejected', found.manifest], REJECTED),
      save: async (entry) => {
        const stored = pack(entry);
        // A real run has now given this very entry.
        if (await this.#isRejected(stored.manifest))
          this.replaceMemo(['rejected', stored.manifest], Buffer.alloc(0));
        await keep(stored);
      },
    };
  }

  /** A memo saves work and vouches for nothing. Unlike a result it can be replaced, so the remote has none. */
  async memo(key: unknown): Promise<Buffer | undefined> {
    return this.#local?.get(addressOf('note', key));
  }

  replaceMemo(key: unknown, body: Buffer): void {
    this.#local?.replace(addressOf('note', key), body);
  }

  /** Does nothing unless results have been added too, so that a run with nothing to do writes nothing. */
  async leaveMemo(key: unknown, make: () => Buffer | undefined): Promise<void> {
    const body = this.#local?.hasGrown ? make() : undefined;
    if (body && !(await this.memo(key))?.equals(body)) this.replaceMemo(key, body);
  }

  /** Waits for uploads, and keeps the local folder to its limit. The store can be used again afterwards. */
  async flush(): Promise<void> {
    await Promise.all(this.#uploads);
    this.#remote?.forget();
    this.#local?.settle();
  }

  async #isRejected(manifest: Manifest): Promise<boolean> {
    return (await this.memo(['rejected', manifest]))?.equals(REJECTED) === true;
  }

  #upload(start: string, end: ProbeEnd | undefined, reader: Reader, stored: Stored): void {
    const remote = this.#remote;
    if (!remote) return;
    const upload = (async () => {
      const { address, found } = end ?? (await probe(remote, start, reader));
      if (address && !found) await insert(remote, address, reader, stored);
    })().finally(() => this.#uploads.delete(upload));
    this.#uploads.add(upload);
  }
}

function startsOf({
  key,
  prediction,
}: Pick<Question, 'key' | 'prediction'>): [keyed: string, predicted?: string] {
  return [addressOf(key), prediction === undefined ? undefined : addressOf(key, prediction)];
}

function pack({ inputs, result, files = {} }: Entry<unknown>): Stored {
  const contents = Buffer.concat(Object.values(files));
  const sizes = Object.entries(files).map(([name, bytes]): [string, number] => [name, bytes.length]);
  return {
    manifest: { inputs, result, sizes, contents: contents.length > 0 ? contentAddress(contents) : undefined },
    contents,
  };
}

function unpack<Result>({ manifest, contents }: Stored): NonNullable<Lookup<Result>['found']> {
  let end = 0;
  const files = manifest.sizes.map(
    ([name, bytes]) => [name, contents.subarray(end, (end += bytes))] as const,
  );
  return { inputs: manifest.inputs, result: manifest.result as Result, files: Object.fromEntries(files) };
}
