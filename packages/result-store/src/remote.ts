// Nx's remote cache: GET and PUT on /v1/cache/HASH, with a bearer token. It has no listing, and replaces nothing.
import { randomBytes } from 'node:crypto';
import { HttpClient, HttpError, INVALID_URL_HINT, parseUrl, type Reply } from '@plt/http-client';
import { MAGIC, seal, unseal, type Backend } from './seal.ts';

const REQUESTS_AT_ONCE = 64;
const SILENCE_MILLISECONDS = 3000;
/** A larger entry stays in the local folder. */
const MAX_ENTRY_BYTES = 2 ** 28;
const LARGE_ENTRY_BYTES = 2 ** 20;
/** Downloads that are slower than this, all together, are given up. */
const LEAST_BYTES_PER_MILLISECOND = 100;
/** An upload is not slow at this rate. */
const BYTES_PER_MILLISECOND = 200;
/** A server that answers this slowly, this many times one after another, costs more than it saves. */
const SLOW = { milliseconds: 1000, rounds: 3 };

export class RemoteStore implements Backend {
  readonly #server: URL | undefined;
  readonly #client: HttpClient;
  readonly #headers: Record<string, string>;
  readonly #warn: (text: string) => void;
  /** Answers of this build, so that a body can be asked for ahead of its use. */
  readonly #asked = new Map<string, ReturnType<Backend['get']>>();
  readonly #sending = new Map<string, ReturnType<Backend['put']>>();
  readonly #queues = { GET: [] as (() => void)[], PUT: [] as (() => void)[] };
  #running = 0;
  #state: 'open' | 'read-only' | 'closed' = 'open';
  #probe: Promise<void> | undefined;
  #slow = { rounds: 0, ended: 0 };

  constructor(
    server: string,
    token: string | undefined,
    warn: (text: string) => void,
    env: NodeJS.ProcessEnv = process.env,
  ) {
    this.#server = parseUrl(server);
    this.#client = new HttpClient({
      env,
      silenceMs: SILENCE_MILLISECONDS,
      maxBytes: MAX_ENTRY_BYTES,
      largeBytes: LARGE_ENTRY_BYTES,
      leastBytesPerMs: LEAST_BYTES_PER_MILLISECOND,
      tries: 3,
      retrySilence: false,
    });
    this.#headers = token ? { authorization: `Bearer ${token.trim()}` } : {};
    this.#warn = warn;
  }

  get(address: string): ReturnType<Backend['get']> {
    const answer = this.#asked.get(address) ?? this.#fetch(address);
    this.#asked.set(address, answer);
    return answer;
  }

  put(address: string, body: Uint8Array): ReturnType<Backend['put']> {
    // A result's files are stored under two keys, and go up once.
    const under = this.#sending.get(address);
    if (under) return under.then(() => 'taken');
    const sending = this.#send(address, body).finally(() => this.#sending.delete(address));
    this.#sending.set(address, sending);
    return sending;
  }

  async #send(address: string, body: Uint8Array): ReturnType<Backend['put']> {
    const sealed = seal(address, body);
    if (sealed.length > MAX_ENTRY_BYTES) return undefined;
    const reply = await this.#request('PUT', address, sealed);
    this.#asked.delete(address);
    if (reply?.status === 409) return 'taken';
    if (reply && reply.status >= 300) this.#restrict('read-only', `refuses uploads (${reply.status})`);
    return undefined;
  }

  forget(): void {
    this.#asked.clear();
  }

  async #fetch(address: string): ReturnType<Backend['get']> {
    const reply = await this.#request('GET', address);
    if (reply && ![200, 404].includes(reply.status)) this.#restrict('closed', `answers ${reply.status}`);
    const body = reply?.status === 200 ? unseal(address, reply.body) : undefined;
    if (body !== 'damaged') return body;
    await (this.#probe ??= this.#askForNothing());
    return this.#state === 'closed' ? undefined : body;
  }

  /** Tells a cache with a damaged entry from a server that is no cache: that one also has what nobody has stored. */
  async #askForNothing(): Promise<void> {
    const reply = await this.#request('GET', randomBytes(32).toString('hex'));
    if (!reply || reply.status === 404) return;
    this.#restrict(
      'closed',
      reply.redirected
        ? 'redirects to a page, perhaps one to sign in'
        : 'answers with something other than its entries',
    );
  }

  async #request(method: 'GET' | 'PUT', address: string, body?: Buffer): Promise<Reply | undefined> {
    if (this.#running < REQUESTS_AT_ONCE) this.#running++;
    else await new Promise<void>((resolve) => this.#queues[method].push(resolve));
    try {
      if (!this.#server) this.#restrict('closed', `has no valid URL (${INVALID_URL_HINT})`);
      if (!this.#server || this.#state === 'closed' || (method === 'PUT' && this.#state === 'read-only'))
        return undefined;
      const url = new URL(this.#server);
      url.pathname = `${url.pathname.replace(/\/+$/, '')}/v1/cache/${address}`;
      const started = performance.now();
      const reply = await this.#client.request(url, {
        method,
        headers: { ...this.#headers, [body ? 'content-type' : 'accept']: 'application/octet-stream' },
        body,
        expectedStart: MAGIC,
      });
      this.#recordPace(started, reply.latency - (body?.length ?? 0) / BYTES_PER_MILLISECOND);
      return reply;
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      const detail = [error.reason, error.hint ?? []].flat().join('; ');
      this.#restrict(
        'closed',
        error.kind === 'silent' ? 'does not answer in time' : `cannot be used: ${detail}`,
      );
      return undefined;
    } finally {
      const next = this.#queues.GET.shift() ?? this.#queues.PUT.shift();
      if (next) next();
      else this.#running--;
    }
  }

  #recordPace(started: number, waited: number): void {
    if (started < this.#slow.ended) return;
    this.#slow = { rounds: waited > SLOW.milliseconds ? this.#slow.rounds + 1 : 0, ended: performance.now() };
    if (this.#slow.rounds >= SLOW.rounds) this.#restrict('closed', 'is too slow');
  }

  #restrict(state: 'read-only' | 'closed', reason: string): void {
    const outcome = state === 'closed' ? 'going on without it' : 'it is only read';
    if (this.#state === 'open') this.#warn(`the remote cache ${reason}; ${outcome}`);
    if (this.#state !== 'closed') this.#state = state;
    if (state === 'closed') this.#client.close();
  }
}
