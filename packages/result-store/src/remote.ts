// Nx's remote cache: GET and PUT on /v1/cache/HASH, with a bearer token. It has no listing, and replaces nothing.
import { errorCode } from '@plt/user-error';
import { seal, unseal, type Shelf } from './seal.ts';

const REQUESTS_AT_ONCE = 64;
const PATIENCE_MILLISECONDS = 3000;
/** A large body gets more time, at this rate. */
const BYTES_PER_MILLISECOND = 200;
/** A server that answers this slowly, this many times one after another, costs more than it saves. */
const SLOW = { milliseconds: 1000, rounds: 3 };

export class RemoteStore implements Shelf {
  readonly #url: string;
  readonly #headers: Record<string, string>;
  readonly #warn: (text: string) => void;
  /** Answers of this build, so that a body can be asked for ahead of its use. */
  readonly #asked = new Map<string, ReturnType<Shelf['get']>>();
  readonly #sending = new Map<string, ReturnType<Shelf['put']>>();
  readonly #queues = { GET: [] as (() => void)[], PUT: [] as (() => void)[] };
  #running = 0;
  #state: 'open' | 'read-only' | 'closed' = 'open';
  readonly #givenUp = new AbortController();
  #slow = { rounds: 0, ended: 0 };

  constructor(server: string, token: string | undefined, warn: (text: string) => void) {
    this.#url = `${server.replace(/\/+$/, '')}/v1/cache/`;
    this.#headers = token ? { authorization: `Bearer ${token}` } : {};
    this.#warn = warn;
  }

  get(address: string): ReturnType<Shelf['get']> {
    const answer =
      this.#asked.get(address) ??
      this.#request('GET', address).then((reply) => {
        if (reply?.status === 200) return unseal(address, reply.body);
        if (reply && reply.status !== 404) this.#restrict('closed', `answers ${reply.status}`);
        return undefined;
      });
    this.#asked.set(address, answer);
    return answer;
  }

  put(address: string, body: Uint8Array): ReturnType<Shelf['put']> {
    // A result's files are on two trails, and go up once.
    const under = this.#sending.get(address);
    if (under) return under.then(() => 'taken');
    const sending = this.#send(address, body).finally(() => this.#sending.delete(address));
    this.#sending.set(address, sending);
    return sending;
  }

  async #send(address: string, body: Uint8Array): ReturnType<Shelf['put']> {
    const reply = await this.#request('PUT', address, seal(address, body));
    this.#asked.delete(address);
    if (reply?.status === 409) return 'taken';
    if (reply && reply.status >= 300) this.#restrict('read-only', `refuses uploads (${reply.status})`);
    return undefined;
  }

  forget(): void {
    this.#asked.clear();
  }

  async #request(
    method: 'GET' | 'PUT',
    address: string,
    body?: Buffer,
  ): Promise<{ status: number; body: Buffer } | undefined> {
    if (this.#running < REQUESTS_AT_ONCE) this.#running++;
    else await new Promise<void>((resolve) => this.#queues[method].push(resolve));
    let timer: NodeJS.Timeout | undefined;
    const allow = (bytes: number): void => {
      clearTimeout(timer);
      // An answer that came while this process was busy is read before the immediate runs.
      const own = (timer = setTimeout(
        () => setImmediate(() => timer === own && this.#restrict('closed', 'does not answer in time')),
        PATIENCE_MILLISECONDS + bytes / BYTES_PER_MILLISECOND,
      ));
    };
    try {
      if (this.#state === 'closed' || (method === 'PUT' && this.#state === 'read-only')) return undefined;
      const started = performance.now();
      allow(body?.length ?? 0);
      const response = await fetch(this.#url + address, {
        method,
        headers: { ...this.#headers, [body ? 'content-type' : 'accept']: 'application/octet-stream' },
        body,
        signal: AbortSignal.any([this.#givenUp.signal]),
      });
      this.#notePace(started, body?.length ?? 0);
      allow(Number(response.headers.get('content-length')) || 0);
      return { status: response.status, body: Buffer.from(await response.arrayBuffer()) };
    } catch (error) {
      // The message is left out, since it can hold the URL's credentials.
      this.#restrict(
        'closed',
        `cannot be reached (${errorCode((error as Error).cause) ?? 'bad URL or reply'})`,
      );
      return undefined;
    } finally {
      clearTimeout(timer);
      timer = undefined;
      const next = this.#queues.GET.shift() ?? this.#queues.PUT.shift();
      if (next) next();
      else this.#running--;
    }
  }

  #notePace(started: number, bytes: number): void {
    const ended = performance.now();
    if (started < this.#slow.ended) return;
    const slow = ended - started > SLOW.milliseconds + bytes / BYTES_PER_MILLISECOND;
    this.#slow = { rounds: slow ? this.#slow.rounds + 1 : 0, ended };
    if (this.#slow.rounds >= SLOW.rounds) this.#restrict('closed', 'is too slow');
  }

  #restrict(state: 'read-only' | 'closed', reason: string): void {
    const outcome = state === 'closed' ? 'going on without it' : 'it is only read';
    if (this.#state === 'open') this.#warn(`warning: the remote cache ${reason}; ${outcome}`);
    if (this.#state !== 'closed') this.#state = state;
    if (state === 'closed') this.#givenUp.abort();
  }
}
