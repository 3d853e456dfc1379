import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { errorCode } from '@plt/user-error';
import { dispatcherFor } from './dispatcher.ts';
import { HttpError, type Reply } from './faults.ts';

export interface Limits {
  /** How long a server may neither send nor take a byte. A transfer that moves can take any time. */
  silenceMs: number;
  /** Replies that together come more slowly than this count as silence. */
  leastBytesPerMs?: number;
  /** Only one reply at a time is read beyond this size, so that many endless ones take no more memory than one. */
  largeBytes?: number;
  /** The size of the largest reply, which is held in memory. */
  maxBytes: number;
  /** What to do about a larger one. */
  maxBytesHint?: string;
}

export interface Request {
  method: 'GET' | 'PUT';
  headers: Record<string, string>;
  body: Uint8Array | undefined;
  /** In place of the client's. */
  limit?: Pick<Limits, 'maxBytes' | 'maxBytesHint'>;
  /** A reply is read no further once it is seen to begin otherwise. */
  expectedStart?: Buffer;
}

const TRANSIENT_CODE =
  /^(ECONNRESET|ECONNREFUSED|EPIPE|ETIMEDOUT|EAI_AGAIN|UND_ERR_(SOCKET|RES_CONTENT_LENGTH_MISMATCH))$/;
/** As much as is read of a reply that is not a success. */
const MESSAGE_BYTES = 2 ** 14;
const UPLOAD_PIECE = 2 ** 16;
/**
 * The system's buffers hide the end of an upload. We allow for this much of it at 200 KB a second, or on a line that
 * has shown itself to be slow, for as long as the upload has taken so far.
 */
const BUFFERED = { bytes: 2 ** 20, perMs: 200, longestMs: 30_000 };

/** The requests to one server. They share a line, so one of them may wait for as long as another moves. */
export class Connection {
  readonly #open: () => Dispatcher;
  readonly #limits: Limits;
  readonly #pending = new Set<(error: HttpError) => void>();
  #dispatcher: Dispatcher | undefined;
  /** Settles once the large replies so far have been read. */
  #large: Promise<void> = Promise.resolve();
  #deadline = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(url: URL, env: NodeJS.ProcessEnv, limits: Limits) {
    this.#open = () => dispatcherFor(url, env, limits.silenceMs);
    this.#limits = limits;
  }

  async send(url: URL, request: Request): Promise<Reply> {
    const dispatcher = (this.#dispatcher ??= this.#open());
    let fail!: (error: HttpError) => void;
    const dropped = new Promise<never>((_resolve, reject) => (fail = reject));
    if (this.#pending.size === 0) {
      this.#deadline = 0;
      this.#moved();
      this.#watch();
    }
    this.#pending.add(fail);
    try {
      return await Promise.race([dropped, this.#exchange(dispatcher, url, request)]);
    } catch (error) {
      throw this.#explain(error);
    } finally {
      this.#pending.delete(fail);
      if (this.#pending.size === 0) clearTimeout(this.#timer);
    }
  }

  /** Fails every request that is under way. The next one connects again. */
  drop(error: HttpError): void {
    for (const fail of this.#pending) fail(error);
    this.#dispatcher?.destroy().catch(() => undefined);
    this.#dispatcher = undefined;
  }

  async #exchange(dispatcher: Dispatcher, url: URL, request: Request): Promise<Reply> {
    const { method, headers, body } = request;
    const started = performance.now();
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: {
        'user-agent': 'nx-plugin-plt',
        'accept-encoding': 'identity',
        ...headers,
        ...(body && { 'content-length': String(body.length) }),
      },
      body:
        body && body.length > UPLOAD_PIECE ? Readable.from(this.#pieces(body), { highWaterMark: 1 }) : body,
    });
    this.#moved();
    const latency = performance.now() - started;
    const content = await this.#read(response, request);
    return {
      status: response.statusCode,
      headers: response.headers,
      body: content,
      redirected: false,
      latency,
    };
  }

  *#pieces(body: Uint8Array): Generator<Uint8Array> {
    const started = performance.now();
    for (let at = 0; at < body.length; at += UPLOAD_PIECE) {
      const draining = Math.min(at + UPLOAD_PIECE, BUFFERED.bytes) / BUFFERED.perMs;
      this.#moved(Math.max(draining, Math.min(performance.now() - started, BUFFERED.longestMs)));
      yield body.subarray(at, at + UPLOAD_PIECE);
    }
  }

  async #read(
    { statusCode, headers, body }: Dispatcher.ResponseData,
    { limit, expectedStart }: Request,
  ): Promise<Buffer> {
    const { maxBytes, maxBytesHint } = limit ?? this.#limits;
    const { largeBytes = Infinity } = this.#limits;
    const promised = Number(headers['content-length']);
    const chunks: Buffer[] = [];
    let size = 0;
    let endTurn: (() => void) | undefined;
    try {
      for await (const chunk of body as AsyncIterable<Buffer>) {
        this.#received(chunk.length);
        chunks.push(chunk);
        const expected = expectedStart?.subarray(size, size + chunk.length);
        size += chunk.length;
        if (statusCode === 200 && expected?.equals(chunk.subarray(0, expected.length)) === false) break;
        if (statusCode !== 200 && size >= MESSAGE_BYTES) break;
        if (statusCode === 200 && (size > maxBytes || promised > maxBytes))
          throw new HttpError('lasting', `the reply passes the limit of ${maxBytes} bytes`, maxBytesHint);
        if (size > largeBytes) endTurn ??= await this.#turnForLarge();
      }
    } catch (error) {
      if (error instanceof HttpError) throw error;
      throw new HttpError(
        'transient',
        `the reply was cut short${promised ? ` of its ${promised} bytes` : ''}`,
      );
    } finally {
      endTurn?.();
    }
    return Buffer.concat(chunks);
  }

  /** Gives what ends the turn. */
  #turnForLarge(): Promise<() => void> {
    const before = this.#large;
    return new Promise((begin) => {
      this.#large = new Promise((end) => void before.then(() => begin(end)));
    });
  }

  /** Bytes put off the deadline by no more than the time that they may take. */
  #received(bytes: number): void {
    const { leastBytesPerMs = 0, silenceMs } = this.#limits;
    const earned = Math.min(this.#deadline + bytes / leastBytesPerMs, performance.now() + silenceMs);
    this.#deadline = Math.max(this.#deadline, earned);
  }

  #moved(graceMs = 0): void {
    this.#deadline = Math.max(this.#deadline, performance.now() + this.#limits.silenceMs + graceMs);
  }

  /** Time in which this process was too busy to listen is not the server's silence. */
  #watch(): void {
    const interval = this.#limits.silenceMs / 8;
    const due = performance.now() + interval;
    this.#timer = setTimeout(() => {
      const now = performance.now();
      this.#deadline += Math.max(0, now - due);
      if (now < this.#deadline) this.#watch();
      else this.drop(this.#silence());
    }, interval);
  }

  #silence(): HttpError {
    return new HttpError('silent', `the server was silent for ${this.#limits.silenceMs / 1000} s`);
  }

  #explain(error: unknown): HttpError {
    if (error instanceof HttpError) return error;
    const { name, message, cause } = error as Error;
    const code = errorCode(error) ?? '';
    if (code === 'UND_ERR_CONNECT_TIMEOUT') return this.#silence();
    if (name === 'HTTPParserError') return new HttpError('lasting', 'the reply is not HTTP');
    // A system error's message has the host, which in a mistyped URL is part of a token.
    const reason =
      /^E[A-Z_]+$/.test(code) && !code.startsWith('ERR_') ? `the connection failed with ${code}` : message;
    if (TRANSIENT_CODE.test(code)) return new HttpError('transient', reason);
    const isUntrusted = /CERT|SIGNATURE/.test(errorCode(cause) ?? code);
    return new HttpError(
      'lasting',
      reason,
      isUntrusted ? 'if you trust its certificate, name that in SSL_CERT_FILE' : undefined,
    );
  }
}
