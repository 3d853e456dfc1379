import { configuredLimit } from '@plt/archive-format/rules';
import { HttpClient, HttpError, showUrl } from '@plt/http-client';
import { UserError } from '@plt/user-error';
import { NotFoundError, OFFLINE_HINT, timeoutSeconds, TRIES } from './faults.ts';

export function httpClient(env: NodeJS.ProcessEnv): HttpClient {
  return new HttpClient({
    env,
    tries: TRIES,
    silenceMs: timeoutSeconds(env) * 1000,
    maxBytes: configuredLimit('memory'),
    maxBytesHint: 'if you trust the source, set PLT_ARCHIVE_MAX_MEMORY to a higher number',
  });
}

export interface SizeLimit {
  maxBytes: number;
  maxBytesHint: string;
}

/** The body at a URL. */
export async function get(client: HttpClient, url: URL, limit?: SizeLimit): Promise<Buffer> {
  const cannotGet = `cannot get ${showUrl(url)}`;
  const { status, body } = await client.request(url, { limit }).catch((error: unknown) => {
    if (!(error instanceof HttpError)) throw error;
    throw new UserError(`${cannotGet}: ${error.reason}`, {
      hint: error.kind === 'lasting' ? error.hint : OFFLINE_HINT,
    });
  });
  if (status === 200) return body;
  const Fault = status === 404 || status === 410 ? NotFoundError : UserError;
  throw new Fault(`${cannotGet}: the server answered with status ${status}`);
}
