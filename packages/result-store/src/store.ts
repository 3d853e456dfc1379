import { LocalStore } from './local.ts';
import { RemoteStore } from './remote.ts';
import { addressOf, contentAddress } from './seal.ts';
import { extendTrail, followTrail, readCard, type Card, type Present, type TrailEnd } from './trail.ts';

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
  hint?: unknown;
  /** The hash of a named input as it is now. It may be asked until `flush`. */
  present: Present;
  /** The caller knows that no other machine has this result, so the remote is not waited for. */
  novel?: boolean;
}

export interface Lookup<Result> {
  /** A result whose inputs are all as they are now. */
  found?: Required<Entry<Result>> & { files: Record<string, Buffer> };
  /** After a miss, an input that differs in the nearest result. Absent if the store has none for the key. */
  differs?: string;
  /** After a miss, all the inputs that differ in that result. */
  differing: string[];
  /** Ends once the local folder has it. Uploads go on until `flush`. */
  save(entry: Entry<Result>): Promise<void>;
}

export interface StoreOptions {
  /** Nothing is read or written. */
  bypass?: boolean;
  warn(text: string): void;
}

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
      this.#remote = new RemoteStore(server, env.NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN, warn);
  }

  get isBypassed(): boolean {
    return this.#local === undefined;
  }

  get hasRemote(): boolean {
    return this.#remote !== undefined;
  }

  /** Starts fetching what `find` will want, for a question whose inputs are not settled yet. */
  async prefetch(question: Pick<Question, 'key' | 'hint'>): Promise<void> {
    const remote = this.#remote;
    if (!remote) return;
    const [keyed, hinted] = startsOf(question);
    const first = remote.get(keyed);
    // An edit beneath it spoils the hint, yet may leave the result as it is.
    const contents = readCard((await remote.get(hinted ?? keyed)) ?? (await first))?.contents;
    if (contents && !(await this.#local?.get(contents))) await remote.get(contents);
  }

  async find<Result>(question: Question): Promise<Lookup<Result>> {
    const [local, remote] = [this.#local, this.#remote];
    if (!local) return { differing: [], save: async () => undefined };
    const { present, novel } = question;
    const [keyed, hinted] = startsOf(question);
    const near = await followTrail(local, keyed, present);
    if (near.found) return { found: unpack(near.found), differing: [], save: async () => undefined };

    const starts = remote ? [hinted ?? [], keyed].flat() : [];
    const far: TrailEnd[] = [];
    if (remote && !novel) {
      for (const start of starts) void remote.get(start);
      for (const start of starts) if (!far.at(-1)?.found) far.push(await followTrail(remote, start, present));
    }
    const keep = async (stored: Stored): Promise<void> => {
      for (const [index, start] of starts.entries()) {
        if (far[index]?.found) break;
        this.#upload(start, far[index], present, stored);
      }
      if (near.address) await extendTrail(local, near.address, present, stored);
    };
    const found = far.at(-1)?.found;
    if (found) await keep(found);
    const differing = found ? [] : ([near, ...far].find((end) => end.differing.length > 0)?.differing ?? []);
    return {
      found: found && unpack(found),
      differs: differing[0],
      differing,
      save: (entry) => keep(pack(entry)),
    };
  }

  /** A note saves work and vouches for nothing. Unlike a result it can be replaced, so the remote has none. */
  async note(key: unknown): Promise<Buffer | undefined> {
    return this.#local?.get(addressOf('note', key));
  }

  /** Does nothing unless results have been added too, so that a run with nothing to do writes nothing. */
  async leaveNote(key: unknown, make: () => Buffer | undefined): Promise<void> {
    const body = this.#local?.hasGrown ? make() : undefined;
    if (body && !(await this.note(key))?.equals(body)) this.#local?.replace(addressOf('note', key), body);
  }

  /** Waits for uploads, and keeps the local folder to its limit. The store can be used again afterwards. */
  async flush(): Promise<void> {
    await Promise.all(this.#uploads);
    this.#remote?.forget();
    this.#local?.settle();
  }

  #upload(start: string, end: TrailEnd | undefined, present: Present, stored: Stored): void {
    const remote = this.#remote;
    if (!remote) return;
    const upload = (async () => {
      const { address, found } = end ?? (await followTrail(remote, start, present));
      if (address && !found) await extendTrail(remote, address, present, stored);
    })().finally(() => this.#uploads.delete(upload));
    this.#uploads.add(upload);
  }
}

type Stored = { card: Card; contents: Buffer };

function startsOf({ key, hint }: Pick<Question, 'key' | 'hint'>): [keyed: string, hinted?: string] {
  return [addressOf(key), hint === undefined ? undefined : addressOf(key, hint)];
}

function pack({ inputs, result, files = {} }: Entry<unknown>): Stored {
  const contents = Buffer.concat(Object.values(files));
  const sizes = Object.entries(files).map(([name, bytes]): [string, number] => [name, bytes.length]);
  return {
    card: { inputs, result, sizes, contents: contents.length > 0 ? contentAddress(contents) : undefined },
    contents,
  };
}

function unpack<Result>({ card, contents }: Stored): NonNullable<Lookup<Result>['found']> {
  let end = 0;
  const files = card.sizes.map(([name, bytes]) => [name, contents.subarray(end, (end += bytes))] as const);
  return { inputs: card.inputs, result: card.result as Result, files: Object.fromEntries(files) };
}
