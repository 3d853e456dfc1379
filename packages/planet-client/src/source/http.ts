// PLaneT over HTTP: one GET, answered by the archive with its version in two headers, or by 404.
import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { errorCode } from '@plt/user-error';
import {
  checkSize,
  type Query,
  queryUrl,
  quoteServer,
  type Reply,
  shortBodyError,
  silenceError,
  SourceError,
} from './source.ts';

const MESSAGE_BYTES = 2048;

export async function askHttp(servlet: URL, query: Query): Promise<Reply> {
  const get = servlet.protocol === 'https:' ? getHttps : getHttp;
  const options = { agent: false, timeout: query.timeoutMs, headers: { 'Accept-Encoding': 'identity' } };
  const request = get(queryUrl(servlet, query), options);
  try {
    return await new Promise<Reply>((resolve, reject) => {
      request.on('timeout', () => reject(silenceError(query)));
      request.on('error', (error) => {
        reject(errorCode(error)?.startsWith('HPE_') ? new SourceError('the reply is not HTTP') : error);
      });
      request.on('response', (response) => readReply(response).then(resolve, reject));
    });
  } finally {
    request.destroy();
  }
}

async function readReply(response: IncomingMessage): Promise<Reply> {
  const status = response.statusCode ?? 0;
  if (status !== 200) {
    const said = quoteServer(
      response.headers.location ?? (await readBody(response, MESSAGE_BYTES)).toString(),
    );
    if (status === 404) return { notFound: said };
    const transient = status >= 500 || status === 429;
    throw new SourceError(`the server answered with status ${status}${said && `: ${said}`}`, { transient });
  }
  const number = (header: string): number => {
    const value = response.headers[header.toLowerCase()];
    if (typeof value === 'string' && /^\d{1,15}$/.test(value)) return Number(value);
    throw new SourceError(`the reply has no valid ${header} header`);
  };
  const major = number('Package-Major-Version');
  const minor = number('Package-Minor-Version');
  const length = number('Content-Length');
  checkSize(length);
  const content = await readBody(response, length);
  if (content.length < length) throw shortBodyError(content.length, length);
  return { major, minor, content };
}

/** Whatever arrives before the body ends, breaks off or reaches `enough` bytes. */
function readBody(response: IncomingMessage, enough: number): Promise<Buffer> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (): void => resolve(Buffer.concat(chunks));
    response.on('error', finish).on('end', finish);
    response.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size >= enough) finish();
    });
  });
}
