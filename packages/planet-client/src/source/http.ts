// PLaneT over HTTP: one GET, answered by the archive with its version in two headers, or by 404.
import { HttpClient, quoteServer } from '@plt/http-client';
import { MAX_ARCHIVE_BYTES, type Query, queryUrl, type Reply, SourceError, TRIES } from './source.ts';

export async function askHttp(servlet: URL, query: Query, env: NodeJS.ProcessEnv): Promise<Reply> {
  const client = new HttpClient({
    env,
    silenceMs: query.timeoutMs,
    maxBytes: MAX_ARCHIVE_BYTES,
    tries: TRIES,
  });
  const { status, headers, body } = await client
    .request(queryUrl(servlet, query))
    .finally(() => client.close());
  if (status !== 200) {
    const said = quoteServer(body.toString());
    if (status === 404) return { notFound: said };
    throw new SourceError(`the server answered with status ${status}${said && `: ${said}`}`);
  }
  const number = (header: string): number => {
    const value = headers[header.toLowerCase()];
    if (typeof value === 'string' && /^\d{1,15}$/.test(value)) return Number(value);
    throw new SourceError(`the reply has no valid ${header} header`);
  };
  const [major, minor] = [number('Package-Major-Version'), number('Package-Minor-Version')];
  // Without either, an archive that is cut short would look whole.
  if (headers['transfer-encoding'] === undefined) number('Content-Length');
  return { major, minor, content: body };
}
