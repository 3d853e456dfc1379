// PLaneT's own protocol, in lines of S-expressions:
//   client: PLaneT/1.0                                         server: ok, or (invalid "why")
//   client: (0 get "8.7" "name" major low high "owner"), end
//   server: (0 get ok major minor size) and that many bytes, or a list that ends in a reason
import { connect } from 'node:net';
import { quoteServer, retrying } from '@plt/http-client';
import { type Datum, itemsOf, readAll, symbolName, textOf } from '@plt/sexp';
import { errorCode, UserError } from '@plt/user-error';
import { isVersionNumber } from '../package-version.ts';
import { MAX_ARCHIVE_BYTES, type Query, queryFields, type Reply, SourceError, TRIES } from './source.ts';

const MAX_LINE_BYTES = 8192;
const TRANSIENT_CODES = ['ECONNRESET', 'ECONNREFUSED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'];

export function askSocket(address: { host: string; port: number }, query: Query): Promise<Reply> {
  const mayPass = (error: unknown): boolean =>
    error instanceof SourceError ? error.transient : TRANSIENT_CODES.includes(errorCode(error) ?? '');
  return retrying(TRIES, mayPass, () => askOnce(address, query));
}

async function askOnce(address: { host: string; port: number }, query: Query): Promise<Reply> {
  const socket = connect({ host: address.host, port: address.port, timeout: query.timeoutMs });
  socket.on('timeout', () =>
    socket.destroy(
      new SourceError(`the server was silent for ${query.timeoutMs / 1000} s`, { transient: true }),
    ),
  );
  const input = new Input(socket[Symbol.asyncIterator]());
  try {
    socket.write('PLaneT/1.0\n');
    const greeting = await input.line();
    if (greeting.trim() !== 'ok') throw refusal(greeting);
    const fields = { ...queryFields(query), path: JSON.stringify(query.spec.owner) };
    socket.write(`(0 get ${Object.values(fields).join(' ')})\nend\n`);

    const line = await input.line();
    const items = parseLine(line);
    const words = items.flatMap((item) => symbolName(item) ?? []).join(' ');
    if (words === 'get error not-found') return { notFound: quoteServer(textOf(items.at(-1)) ?? '') };
    const [major, minor, size] = items.slice(3).map((item) => item.type === 'number' && item.value);
    if (words !== 'get ok' || !isVersionNumber(major) || !isVersionNumber(minor) || !isVersionNumber(size)) {
      throw refusal(line);
    }
    if (size > MAX_ARCHIVE_BYTES)
      throw new SourceError(`the reply passes the limit of ${MAX_ARCHIVE_BYTES} bytes`);
    return { major, minor, content: await input.bytes(size) };
  } finally {
    socket.destroy();
  }
}

function parseLine(line: string): Datum[] {
  try {
    return itemsOf(readAll(line, 'reply')[0]) ?? [];
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

function refusal(line: string): SourceError {
  const reason = textOf(parseLine(line).at(-1));
  return new SourceError(
    reason === undefined
      ? `the reply is not in the PLaneT protocol: ${quoteServer(line)}`
      : `the server refused: ${quoteServer(reason)}`,
  );
}

/** Reads lines, and then counted bytes, from one stream. */
class Input {
  private readonly chunks: AsyncIterator<Buffer>;
  private pending: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterator<Buffer>) {
    this.chunks = chunks;
  }

  async line(): Promise<string> {
    while (!this.pending.includes('\n')) {
      if (this.pending.length > MAX_LINE_BYTES) throw refusal(this.pending.toString());
      const next = await this.chunks.next();
      if (next.done) throw new SourceError('the server hung up without a reply', { transient: true });
      this.pending = Buffer.concat([this.pending, next.value]);
    }
    const end = this.pending.indexOf('\n');
    const line = this.pending.toString('utf8', 0, end);
    this.pending = this.pending.subarray(end + 1);
    return line;
  }

  async bytes(size: number): Promise<Buffer> {
    const parts = [this.pending];
    for (let received = this.pending.length; received < size;) {
      const next = await this.chunks.next();
      if (next.done)
        throw new SourceError(`the reply was cut short of its ${size} bytes`, { transient: true });
      parts.push(next.value);
      received += next.value.length;
    }
    return Buffer.concat(parts, size);
  }
}
