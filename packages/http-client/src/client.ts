import type { Connection, Limits, Request } from './connection.ts';
import { HttpError, quoteServer, retrying, type Reply } from './faults.ts';
import { basicLogin, INVALID_URL_HINT, parseUrl, showUrl } from './urls.ts';

export interface HttpOptions extends Limits {
  /** Names the proxies and the certificates. */
  env: NodeJS.ProcessEnv;
  /** How often a request is made, if the connection is lost or the server is out of order. */
  tries: number;
  /** False gives a silent server no second try. */
  retrySilence?: boolean;
}

const MOST_REDIRECTS = 10;

/** Makes requests. Until the first one, it loads no library and reads no certificate. */
export class HttpClient {
  readonly #options: HttpOptions;
  readonly #connections = new Map<string, Connection>();
  #closed = false;

  constructor(options: HttpOptions) {
    this.#options = options;
  }

  /** Follows redirects, and gives the credentials to no other server. Throws an `HttpError`. */
  async request(
    first: URL,
    { method = 'GET', headers = {}, body, ...reading }: Partial<Request> = {},
  ): Promise<Reply> {
    const { authorization = basicLogin(first), ...others } = headers;
    for (let url = first, count = 0; count <= MOST_REDIRECTS; count++) {
      const login = authorization && url.origin === first.origin ? authorization : basicLogin(url);
      const reply = await this.#send(url, {
        method,
        headers: { ...others, ...(login && { authorization: login }) },
        body,
        ...reading,
      });
      const { location } = reply.headers;
      // The other redirects ask for a GET, which would drop an upload and look like a success.
      const followed = method === 'GET' ? [301, 302, 303, 307, 308] : [307, 308];
      if (typeof location !== 'string' || !followed.includes(reply.status))
        return { ...reply, redirected: count > 0 };
      url = redirectTarget(url, location);
    }
    throw new HttpError('lasting', 'it redirects without end');
  }

  /** Fails the requests that are under way, and all later ones. An idle client need not be closed. */
  close(): void {
    this.#closed = true;
    for (const connection of this.#connections.values()) connection.drop(CLOSED);
  }

  async #send(url: URL, request: Request): Promise<Reply> {
    const { Connection } = await import('./connection.ts');
    const { env, tries, retrySilence = true } = this.#options;
    if (!/^https?:$/.test(url.protocol) || !parseUrl(url.href))
      throw new HttpError('lasting', 'it is not a valid HTTP or HTTPS URL', INVALID_URL_HINT);
    const connection = this.#connections.get(url.origin) ?? new Connection(url, env, this.#options);
    this.#connections.set(url.origin, connection);
    const mayPass = (error: unknown): boolean =>
      error instanceof HttpError && (error.kind === 'transient' || (error.kind === 'silent' && retrySilence));
    return retrying(tries, mayPass, async () => {
      if (this.#closed) throw CLOSED;
      const reply = await connection.send(url, request);
      const { status, headers, body } = reply;
      if (status < 500 && status !== 429 && status !== 408) return reply;
      const said = String(headers['content-type']).includes('html') ? '' : quoteServer(body.toString());
      throw new HttpError('transient', `the server answered with status ${status}${said && `: ${said}`}`);
    });
  }
}

const CLOSED = new HttpError('lasting', 'the request was cancelled');

function redirectTarget(from: URL, location: string): URL {
  const next = parseUrl(location, from);
  if (next && [from.protocol, 'https:'].includes(next.protocol)) return next;
  throw new HttpError(
    'lasting',
    `it redirects to ${JSON.stringify(showUrl(location))}, which is not safe to follow`,
  );
}
