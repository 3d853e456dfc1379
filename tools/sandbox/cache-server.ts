import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** A stand-in for Nx's remote cache, on loopback. Its fields can be changed while it runs. */
export class CacheServer {
  readonly stored = new Map<string, Buffer>();
  readonly requests: {
    method: string;
    hash: string;
    /** The longest run of answers that came before it. */ round: number;
  }[] = [];
  delay = 0;
  token: string | undefined;
  behaviour:
    | 'serving'
    | 'read-only'
    | 'failing'
    | 'silent'
    | 'stalling'
    | 'guarded'
    | 'babbling'
    | 'dripping'
    | 'flooding' = 'serving';
  /** The status, and the first bytes, of a reply without an end. */
  endless = { status: 200, start: 'plt1' };
  floodedBytes = 0;
  #answeredRound = 0;

  readonly #server = createServer(async (request, response) => {
    const { method = '', url = '', headers } = request;
    const hash = url.replace('/v1/cache/', '');
    const round = this.#answeredRound + 1;
    this.requests.push({ method, hash, round });
    const body = await buffer(request).catch(() => undefined);
    if (this.behaviour === 'silent' || !body) return;
    if (this.behaviour === 'stalling')
      return void response.writeHead(200, { 'content-length': 5e7 }).write('plt');
    if (this.behaviour === 'dripping' || this.behaviour === 'flooding') return this.#neverEnd(response);
    if (this.behaviour === 'guarded' && url !== '/sign-in')
      return void response.writeHead(302, { location: '/sign-in' }).end();
    if (this.behaviour === 'guarded' || this.behaviour === 'babbling')
      return void response.end('<p>Hello</p>');
    if (this.delay > 0) await sleep(this.delay);
    if (method === 'GET') this.#answeredRound = Math.max(this.#answeredRound, round);
    const status = this.#statusOf(method, hash, headers.authorization);
    if (method === 'PUT' && status === 200) this.stored.set(hash, body);
    response.writeHead(status).end(method === 'GET' && status === 200 ? this.stored.get(hash) : undefined);
  });

  static async start(): Promise<CacheServer> {
    const cache = new CacheServer();
    await new Promise<void>((resolve) => cache.#server.listen(0, '127.0.0.1', resolve));
    return cache;
  }

  get env(): Record<string, string> {
    return {
      NX_SELF_HOSTED_REMOTE_CACHE_SERVER: `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`,
      ...(this.token && { NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN: this.token }),
    };
  }

  /** The hashes of the store's entries, which are longer than Nx's own. */
  get storeHashes(): string[] {
    return [...this.stored.keys()].filter((hash) => hash.length === 64);
  }

  forgetRequests(): void {
    this.requests.length = this.#answeredRound = 0;
  }

  stop(): void {
    this.#server.closeAllConnections();
    this.#server.close();
  }

  #neverEnd(response: ServerResponse): void {
    const floods = this.behaviour === 'flooding';
    const piece = Buffer.alloc(floods ? 2 ** 20 : 1);
    response.writeHead(this.endless.status).write(this.endless.start);
    const timer = setInterval(
      () => {
        if (response.writableNeedDrain) return;
        response.write(piece);
        this.floodedBytes += piece.length;
      },
      floods ? 1 : 500,
    );
    response.on('close', () => clearInterval(timer));
  }

  #statusOf(method: string, hash: string, authorization: string | undefined): number {
    if (this.behaviour === 'failing') return 500;
    if (this.token && authorization !== `Bearer ${this.token}`) return 401;
    if (method === 'GET') return this.stored.has(hash) ? 200 : 404;
    return this.behaviour === 'read-only' ? 403 : this.stored.has(hash) ? 409 : 200;
  }
}
